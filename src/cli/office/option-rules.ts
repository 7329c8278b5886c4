import { InputError } from '../../base/input-error.js';
import type { CommandLine } from '../xrun/command-line.js';
import type { GivenOptions, OptionName } from '../xrun/option-table.js';

/** Every other option describes the system, and so is the server's. */
const FOR_CLIENTS: readonly OptionName[] = [
  'attach',
  'uid',
  'gid',
  'env',
  'cwd',
  'terminal',
  'charset',
  'demo',
];
const FOR_CLIENTS_ALONE: readonly OptionName[] = ['terminal', 'charset', 'demo'];
const FOR_SERVERS_ALONE: readonly OptionName[] = ['login', 'group'];
const FOR_ONE_RUN: readonly OptionName[] = ['deterministic', 'seed', 'trace-summary'];

function firstGiven(options: GivenOptions, names: readonly OptionName[]): OptionName | undefined {
  return names.find((name) => options[name]);
}

export function checkClientOptions({ options, roots }: CommandLine): void {
  if (options.serve) throw new InputError('--serve and --attach are two commands: give one of them');
  const stray = (Object.keys(options) as OptionName[]).find((name) => !FOR_CLIENTS.includes(name));
  if (stray)
    throw new InputError(`--${stray} describes the whole system, so it goes with --serve, not with --attach`);
  if (roots)
    throw new InputError('images are roots of the whole system, so they go with --serve, not with --attach');
}

export function checkServerOptions({ options, command }: CommandLine): void {
  if (!options.serve)
    throw new InputError(`--${firstGiven(options, FOR_SERVERS_ALONE)} goes with --serve SOCKET`);
  const stray = firstGiven(options, FOR_CLIENTS_ALONE);
  if (stray)
    throw new InputError(
      `--${stray} is for each client to choose, so it goes with --attach, not with --serve`,
    );
  const timed = firstGiven(options, FOR_ONE_RUN);
  if (timed) throw new InputError(`--${timed} is for a single run, and cannot go with --serve`);
  if (command.length > 0)
    throw new InputError(
      `--serve runs no program, and ${command[0]} is no image; start it with xrun --attach SOCKET PROGRAM`,
    );
  if (options.login && options.cwd)
    throw new InputError("--cwd cannot go with --login, which starts each user in that user's home");
}
