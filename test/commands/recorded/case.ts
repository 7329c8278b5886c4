/**
 * Cases that hold our shell and utilities to the real ones. Each file of cases/ lists some, and may also draw
 * them at random. `npm run record` runs them on the real programs and writes outcomes/, and replay.test.ts runs
 * them on ours, with no media. Text is one character for each byte throughout.
 */
import { fromByteString, toByteString } from '../../../src/base/bytes.js';
import { createSystem, type FileOptions, type SystemOptions, type TraceEvent } from '../../../src/index.js';

export interface Outcome {
  readonly stdout: string;
  readonly stderr: string;
  readonly status: number;
}

export interface Trial {
  /** For /bin/sh, which reads it from SCRIPT_PATH. */
  readonly script?: string;
  /** In place of a script, and with no shell: a program and its arguments. With a script, its arguments. */
  readonly argv?: readonly string[];
  /** It arrives as through a pipe. */
  readonly stdin?: string;
  /** As createSystem takes them, but relative to FOLDER, where the case starts. */
  readonly files?: Readonly<Record<string, string | FileOptions>>;
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly uid?: number;
  readonly gid?: number;
  /** Programs that the usual release lacks or has locked, and whose to take: { '/usr/bin/cut': 'ibm-1.0' }. */
  readonly borrow?: Readonly<Record<string, string>>;
  /** Where ours is meant to differ: why, and what it gives instead. */
  readonly differs?: Partial<Outcome> & { readonly why: string };
}

export interface Case extends Trial {
  readonly name: string;
}

export const FOLDER = '/tmp/case';
export const SCRIPT_PATH = '/tmp/script';
/** Later than any file on the floppies. */
const DATE = new Date('1992-06-01T12:00:00Z');
const TIME_LIMIT_MILLISECONDS = 60_000;

/** A case that needs no shell, named after its words. */
export const command = (argv: readonly string[], rest: Trial & { name?: string } = {}): Case => ({
  name: argv.map((word) => (/^[!-~]+$/.test(word) ? word : JSON.stringify(word))).join(' '),
  argv,
  ...rest,
});

function filesOf({ script, files = {}, uid, gid }: Trial): Record<string, FileOptions> {
  const given = { './': { mode: 0o777 }, ...files, ...(script !== undefined && { [SCRIPT_PATH]: script }) };
  return Object.fromEntries(
    Object.entries(given).map(([path, file]) => {
      const options: FileOptions = typeof file === 'string' ? { content: file } : file;
      const { content } = options;
      return [
        path.startsWith('/') ? path : `${FOLDER}/${path.replace(/^\.\//, '')}`,
        { uid, gid, ...options, content: typeof content === 'string' ? fromByteString(content) : content },
      ];
    }),
  );
}

/** Runs a case in a system of its own: on our commands, unless the options bring others. */
export async function runCase(
  trial: Trial,
  { trace: traced, ...options }: SystemOptions & { trace?: boolean } = {},
): Promise<{ outcome: Outcome; trace: readonly TraceEvent[] }> {
  const { script, argv = [], stdin = '', env, uid, gid } = trial;
  const [program, ...args] = script === undefined ? argv : ['/bin/sh', SCRIPT_PATH, ...argv];
  const files = { ...options.files, ...filesOf(trial) };
  const system = await createSystem({ deterministic: true, date: DATE, ...options, files });
  try {
    const { stdoutBytes, stderrBytes, status, stoppedBy, trace } = await system.run(program, {
      args,
      input: fromByteString(stdin),
      cwd: FOLDER,
      env,
      uid,
      gid,
      trace: traced,
      timeout: TIME_LIMIT_MILLISECONDS,
    });
    if (stoppedBy) throw new Error('the case did not end');
    return {
      outcome: { stdout: toByteString(stdoutBytes), stderr: toByteString(stderrBytes), status },
      trace,
    };
  } finally {
    await system.close();
  }
}
