import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import manifest from '../../package.json' with { type: 'json' };
import { InputError } from '../base/input-error.js';
import { ccCommand } from './xtool/cc.js';
import { disasmCommand } from './xtool/disasm.js';
import { extractCommand } from './xtool/extract.js';
import { infoCommand } from './xtool/info.js';
import { lsCommand } from './xtool/ls.js';
import { restoreWords, wordsForYargs } from './xtool/operands.js';
import { CANNOT_RUN, warn } from './xtool/output.js';
import { sweepCommand } from './xtool/sweep-command.js';

const MAX_HELP_WIDTH = 100;

async function run(args: readonly string[]): Promise<void> {
  if (args[0] !== 'sweep') return runWithYargs(args);
  process.exitCode = await (await import('./xtool/sweep.js')).runSweep(args.slice(1));
  if (process.exitCode === undefined) await runWithYargs(['sweep', '--help']);
}

async function runWithYargs(args: readonly string[]): Promise<void> {
  await yargs(wordsForYargs(args))
    .scriptName('xtool')
    .usage(
      '$0 <command>\n\nLooks into XENIX disk images, archives and programs, and builds and tests programs.',
    )
    .parserConfiguration({ 'parse-positional-numbers': false })
    .middleware((parsed) => restoreWords(parsed, args), true)
    .command(lsCommand)
    .command(extractCommand)
    .command(infoCommand)
    .command(ccCommand)
    .command(disasmCommand)
    .command(sweepCommand)
    .completion('completion', 'Print a completion script for bash or zsh')
    .example('$0 ls -l disk1.img', 'List a floppy')
    .example('$0 extract *.img xenix', 'Unpack a set of floppies into a folder')
    .example('$0 info hard-disk.img', 'Show partitions and file systems')
    .epilogue('Exit status: 0 done, 1 done but for the files named, 2 not done.')
    .demandCommand(1, 'name a command')
    .recommendCommands()
    .strict()
    .version(manifest.version)
    .alias('help', 'h')
    .wrap(Math.min(MAX_HELP_WIDTH, process.stdout.columns || MAX_HELP_WIDTH))
    .exitProcess(false)
    .fail((message, error) => {
      throw message ? new InputError(`${message}\nTry 'xtool --help'.`) : error;
    })
    .parseAsync();
}

function main(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough.
    if (error.code === 'EPIPE') process.exit();
    warn(`cannot write the output: ${error.code}`);
    process.exit(CANNOT_RUN);
  });
  run(hideBin(process.argv)).catch((error: unknown) => {
    warn(error instanceof InputError ? error.message : `unexpected failure: ${String(error)}`);
    process.exitCode = CANNOT_RUN;
  });
}

main();
