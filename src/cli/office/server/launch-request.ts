import { InputError } from '../../../base/input-error.js';
import { findCommand, LaunchError, type OutsideFiles } from '../../../system/find-program.js';
import type { Installation } from '../../../system/installation.js';
import { type Launch, viewpointOf } from '../../../system/launch.js';
import type { Settings } from '../../xrun/settings.js';
import type { Request } from '../protocol.js';

const SHELL = '/bin/sh';
const LOGIN_DIRECTORIES = '/etc:/bin';

const NO_FILES: OutsideFiles = { pathKind: () => undefined, readFile: () => new Uint8Array(0) };

/** What a server lets its clients run. */
export interface Terms {
  /** Its own ids, variables and directory, which stand where a client gives none. */
  readonly defaults: Settings;
  /** The path of login, if that is all that they may have. */
  readonly login: string | undefined;
}

/** PROGRAM is not in the guest, and the client has a file of that name. */
export class ProgramWanted extends Error {}

/** Throws InputError now for what would fail every client. */
export function termsOf(installation: Installation, defaults: Settings, isLoginOnly: boolean): Terms {
  const { directory, root } = viewpointOf(installation, defaults);
  if (!isLoginOnly) return { defaults, login: undefined };
  try {
    const from = { uid: 0, gid: 0, root, directory };
    const { executable, scriptPath } = findCommand(installation, from, 'login', LOGIN_DIRECTORIES, NO_FILES);
    return { defaults, login: scriptPath ?? executable.path };
  } catch (error) {
    if (!(error instanceof LaunchError) || error.reason !== 'not found') throw error;
    throw new InputError("--login needs XENIX's own /etc/login or /bin/login; give a --root that has it");
  }
}

function refuseChoices({ command, uid, gid, cwd, env }: Request): void {
  const choices = { PROGRAM: command[0], '--uid': uid, '--gid': gid, '--cwd': cwd, '--env': env[0] };
  const chosen = Object.entries(choices).find(([, value]) => value !== undefined);
  if (chosen) throw new InputError(`this server offers only its login, so a client cannot give ${chosen[0]}`);
}

/** The server's host is never searched: a program that the guest lacks comes from the client, as `sent`. */
export function launchFor(
  request: Request,
  { defaults, login }: Terms,
  sent: Uint8Array | undefined,
): Omit<Launch, 'streams'> {
  if (login !== undefined) {
    refuseChoices(request);
    return { program: login, isLogin: true, cwd: '/', env: defaults.env, outside: NO_FILES };
  }
  const { command, uid = defaults.uid, gid = defaults.gid, cwd = '.', env } = request;
  return {
    program: command[0] ?? SHELL,
    args: command.slice(1),
    uid,
    gid,
    cwd: cwd.startsWith('/') || defaults.cwd === '.' ? cwd : `${defaults.cwd}/${cwd}`,
    env: { ...defaults.env, ...Object.fromEntries(env.map(({ name, value }) => [name, value])) },
    outside: {
      pathKind: () => request.programKind,
      readFile() {
        if (!sent) throw new ProgramWanted();
        return sent;
      },
    },
  };
}
