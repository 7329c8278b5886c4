import { InputError } from '../base/input-error.js';
import { isThreadWriting } from '../platform/node/outlet.js';
import { packageRoot } from '../platform/node/package-root.js';
import { readCommandLine } from './xrun/command-line.js';
import { describeFailure } from './xrun/failure.js';
import { mayNameImages } from './xrun/image-signs.js';
import { isServing, runSession } from './xrun/session.js';
import { writeOrDrop } from './xrun/standard-streams.js';

/** By the status that each gives. */
const HOST_SIGNALS: Readonly<Record<number, string>> = {
  129: 'SIGHUP',
  130: 'SIGINT',
  131: 'SIGQUIT',
  143: 'SIGTERM',
};

const SHELL = '/bin/sh';

async function run(args: readonly string[]): Promise<number | undefined> {
  let typed = readCommandLine(args);
  if (typed && !typed.options.attach && mayNameImages(typed))
    typed = await (await import('./xrun/image-words.js')).takeImageWords(typed);
  if (!typed) {
    await (await import('./xrun/usage.js')).explainUsage(args);
    return undefined;
  }
  const commandLine =
    process.platform === 'win32' ? (await import('./windows/command-line.js')).fromWindows(typed) : typed;
  const { options } = commandLine;
  const command = options.demo
    ? [`${packageRoot()}/guest/demo/demo`, ...commandLine.command]
    : commandLine.command;
  const { roots } = typed;
  if (options.attach) return (await import('./office/client/client.js')).attach(typed, { options, command });
  if (isServing(typed)) return runSession({ options, roots, command });
  if (command.length === 0 && !roots && !typed.options.root)
    throw new InputError(
      "name a program to run, or images for their shell: xrun [options] [IMAGE...] [PROGRAM [ARG...]]\nTry 'xrun --demo' or 'xrun --help'.",
    );
  return runSession({ options, roots, command: command.length > 0 ? command : [SHELL] });
}

function complain(error: unknown): number {
  const { message, status } = describeFailure(error);
  const line = `xrun: ${message}\n`;
  // Only Node's stream can show a Windows console more than ASCII.
  if (process.platform === 'win32' && process.stderr.isTTY) process.stderr.write(line);
  else writeOrDrop(new TextEncoder().encode(line));
  return status;
}

/** Input that nobody reads any more, and output that nobody takes after a signal, must not keep xrun waiting. */
function exit(status: number): never {
  // Node would wait for the thread. A shell reports the signal's own death as the same status.
  const signal = HOST_SIGNALS[status] ?? 'SIGKILL';
  if (isThreadWriting()) process.once('exit', () => process.kill(process.pid, signal));
  process.exit(status);
}

process.on('uncaughtException', (error) => process.exit(complain(error)));
void run(process.argv.slice(2))
  .catch(complain)
  .then((status) => status !== undefined && exit(status));
