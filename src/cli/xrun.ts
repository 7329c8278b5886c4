import { InputError } from '../base/input-error.js';
import { packageRoot } from '../platform/node/package-root.js';
import { LaunchError } from '../system/find-program.js';
import { PROGRAM_RAN } from './launcher/events.js';
import { readCommandLine } from './xrun/command-line.js';
import { OWN_ERROR, runSession } from './xrun/session.js';
import { writeOrDrop } from './xrun/standard-streams.js';

const LAUNCH_STATUS = { 'cannot run': 126, 'not found': 127 };

async function run(args: readonly string[]): Promise<number | undefined> {
  const commandLine = readCommandLine(args);
  if (!commandLine) {
    await (await import('./xrun/usage.js')).explainUsage(args);
    return undefined;
  }
  const { options } = commandLine;
  const command = options.demo
    ? [`${packageRoot()}/guest/demo/demo`, ...commandLine.command]
    : commandLine.command;
  if (command.length === 0)
    throw new InputError(
      "name a program to run: xrun [options] PROGRAM [ARG...]\nTry 'xrun --demo' or 'xrun --help'.",
    );
  const status = await runSession({ options, command });
  (process as NodeJS.EventEmitter).emit(PROGRAM_RAN);
  return status;
}

function complain(error: unknown): number {
  const message = error instanceof InputError ? error.message : `internal error: ${String(error)}`;
  const details = error instanceof Error && process.env.XRUN_DEBUG ? `${error.stack}\n` : '';
  writeOrDrop(new TextEncoder().encode(`xrun: ${message}\n${details}`));
  return error instanceof LaunchError ? LAUNCH_STATUS[error.reason] : OWN_ERROR;
}

process.on('uncaughtException', (error) => process.exit(complain(error)));
void run(process.argv.slice(2))
  .catch(complain)
  // Input that nobody reads any more must not keep xrun waiting.
  .then((status) => status !== undefined && process.exit(status));
