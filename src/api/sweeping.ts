import type { ByteString } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { SweepResult } from '../sweep/result.js';
import { inputOf } from '../sweep/streams.js';
import { sweep, type SweepSettings } from '../sweep/sweep.js';
import { Injector } from '../syscalls/dispatch/injection.js';
import { MountedDisks } from '../syscalls/files/mounted-disks.js';
import type { Installation } from '../system/installation.js';
import type { SystemOptions } from '../system/options.js';
import { carryOver } from './carry-over.js';
import { checkOptions, checkValue, PROCESS_RULES, refuse, type OptionRules } from './checks.js';
import { toBytes } from './marshalling.js';
import type { RunOptions } from './running.js';

export interface SweepOptions
  extends SweepSettings, Omit<RunOptions, 'terminal' | 'trace' | 'timeout' | 'signal'> {}

/** @internal What a sweep needs to make a system over again. */
export interface Origin {
  readonly options: SystemOptions;
  /** Those that were written in memory as it was made. */
  paths: readonly ByteString[];
  /** The drive of each change of floppy since. */
  readonly floppyChanges: string[];
}

const { terminal: _, ...IDENTITY_RULES } = PROCESS_RULES;

const SWEEP_RULES: OptionRules<SweepOptions> = {
  ...IDENTITY_RULES,
  args: 'list',
  env: 'object',
  input: 'content',
  repeats: 'size',
  calls: 'list',
  message: 'object',
  timeout: 'size',
  onProgress: 'function',
};

function checkSweep(program: string | Uint8Array, options: SweepOptions): void {
  checkValue('the program to sweep', 'content', program);
  checkOptions('sweep', options, SWEEP_RULES);
  const { args = [], calls = [], repeats = 1, message = /./ } = options;
  for (const arg of args) checkValue('each of args', 'string', arg);
  for (const call of calls) checkValue('each of calls', 'string', call);
  if (repeats < 1 || repeats !== Math.floor(repeats))
    refuse('repeats of sweep', 'a whole number from 1, or Infinity', repeats);
  if (typeof message.source !== 'string') refuse('message of sweep', 'a regular expression', message);
}

/** @internal */
export async function sweepProgram(
  live: Installation,
  origin: Origin,
  program: string | Uint8Array,
  options: SweepOptions,
): Promise<SweepResult> {
  checkSweep(program, options);
  const { kernel } = live;
  if (kernel.halted) throw new InputError('the system has been shut down');
  if (kernel.service(MountedDisks).stores.size > 0)
    throw new InputError(
      'a sweep cannot start with a disk mounted: unmount it, and sweep a script that mounts it',
    );
  if (origin.options.save !== undefined) kernel.vfs.sync();
  const restore = carryOver(live, origin.paths);
  const floppyChanges = [...origin.floppyChanges];
  const inject = [...kernel.service(Injector).rules].map(({ specification }) => specification);
  const { args, env, uid, gid, euid, egid, cwd, input = '' } = options;
  const subject = {
    system: { ...origin.options, inject },
    launch: { program, args, env, uid, gid, euid, egid, cwd },
    input: inputOf(toBytes(input)),
    prepare(fresh: Installation): void {
      restore(fresh);
      for (const drive of floppyChanges) fresh.peripherals.nextFloppy(drive);
    },
  };
  return sweep(live.host, subject, options);
}
