import type { Argv, CommandModule } from 'yargs';
import { InputError } from '../../base/input-error.js';
import { jsonOption } from './output.js';
import { progressOption } from './progress.js';

export const SWEEP_OPTIONS = {
  repeats: {
    type: 'string',
    describe: 'N|all: how many calls from one place to fail with each error',
    defaultDescription: '3',
  },
  calls: { type: 'string', describe: 'CALL,...: fail only these system calls' },
  message: { type: 'string', describe: 'REGEXP: what else counts as a complaint on standard output' },
  timeout: { type: 'string', describe: 'SECONDS: how long the first run may take', defaultDescription: '30' },
  json: jsonOption,
  progress: progressOption,
} as const;

/** For the help alone. All that follows PROGRAM is the guest's, so sweep.ts reads the words itself. */
export const sweepCommand: CommandModule = {
  command: 'sweep',
  describe: 'Fail each system call of a program in turn, and report what it does',
  builder: (yargs: Argv) =>
    yargs
      .usage(
        "$0 sweep [options] [xrun's options] PROGRAM [ARG...]\n\n" +
          'Runs a program once, and then again with each of its calls failing in turn. No file changes.\n' +
          'Each failure is reported, harmless, ignored, crashed or hung.',
      )
      .options(SWEEP_OPTIONS)
      .version(false)
      .example('$0 sweep ./a.out data.txt', 'Sweep a program in this folder')
      .example('$0 sweep --root xenix ed notes <edits', 'Every run gets the same input')
      .epilogue('A sweep gives 1 if any failure was ignored, crashed or hung.'),
  handler() {
    throw new InputError('sweep must be the first word');
  },
};
