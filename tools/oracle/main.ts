// npm run oracle. docs/internals/evidence.md says what it can and cannot judge.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import yargs from 'yargs';
import { InputError } from '../../src/base/input-error.js';
import { runCommand, userPath } from '../command.js';
import { askRealKernel, DEFAULT_SECONDS } from './oracle.js';

const USAGE = `npm run -s oracle -- [options] 'SHELL COMMANDS' [FILE...]

Boots a real SCO XENIX kernel in QEMU, runs the commands as root in a directory that holds the FILEs, and prints
their output and errors. The exit status is theirs, or 1 with a message if they did not finish.
The boot floppy has sh, cp, mv, ln, mkdir, dd, tar and cpio: bring any other program as a FILE.`;

function load(path: string): [name: string, bytes: Uint8Array] {
  try {
    return [basename(path), readFileSync(userPath(path))];
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${(error as Error).message}`);
  }
}

await runCommand('oracle', async () => {
  const options = yargs(process.argv.slice(2))
    .usage(USAGE)
    .parserConfiguration({ 'parse-positional-numbers': false })
    .options({
      386: { type: 'boolean', describe: 'Boot XENIX 386 2.3.4, not XENIX 286 2.3.2' },
      timeout: {
        type: 'number',
        default: DEFAULT_SECONDS,
        describe: 'Seconds for the boot and the commands',
      },
    })
    .check(({ timeout }) => timeout > 0 || '--timeout takes a number of seconds')
    .demandCommand(1, 'give the commands to run')
    .strictOptions()
    .version(false)
    .wrap(null)
    .parseSync();
  const [commands, ...paths] = options._.map(String);
  const { output, status, problems } = await askRealKernel({
    commands,
    files: paths.map(load),
    processor: options[386] ? 386 : 286,
    seconds: options.timeout,
  });
  process.stdout.write(output);
  if (problems.length > 0) throw new InputError(problems.join('; '));
  process.exitCode = status;
});
