import { InputError } from '../../../base/input-error.js';
import { hostPathKind } from '../../../platform/node/paths.js';
import type { CommandLine } from '../../xrun/command-line.js';
import { last, settingsFrom } from '../../xrun/settings.js';
import { MAX_TEXT_BYTES, type Request } from '../protocol.js';

/** Only what the user gave: the rest is the server's to choose. */
export async function choicesOf(commandLine: CommandLine): Promise<Omit<Request, 'streams' | 'window'>> {
  const { options, command } = commandLine;
  const { uid, gid, env } = settingsFrom(commandLine);
  const charset = last(options, 'charset');
  if (charset !== undefined) (await import('../../../tty/console/charset.js')).glyphsOf(charset);
  const choices = {
    command,
    programKind: command.length > 0 ? hostPathKind(command[0]) : undefined,
    uid: options.uid && uid,
    gid: options.gid && gid,
    cwd: last(options, 'cwd'),
    env: (options.env ?? []).map((given) => given.split('=')[0]).map((name) => ({ name, value: env[name] })),
    terminal: last(options, 'terminal'),
    charset,
  };
  if (Buffer.byteLength(JSON.stringify(choices)) > MAX_TEXT_BYTES / 2)
    throw new InputError("the arguments and environment are far over XENIX's limit");
  return choices;
}
