// The shell and utilities that xrun supplies. Each is a small program file in the guest (runtime/stub.ts)
// whose one instruction hands the process to a generator written in TypeScript (runtime/command.ts).
// Only these names are loaded by every run. Each folder's table.ts says where the code for a name is.

export const COMMAND_NAMES = {
  shell: ['[', 'echo', 'pwd', 'rsh', 'sh', 'test'],
  // prettier-ignore
  text: [
    'basename', 'cmp', 'cut', 'dirname', 'expr', 'grep', 'head', 'line', 'more', 'pr', 'sed', 'sort', 'tail',
    'tee', 'tr', 'uniq', 'wc',
  ],
  // prettier-ignore
  files: [
    'cat', 'chgrp', 'chmod', 'chown', 'clear', 'cp', 'date', 'df', 'env', 'false', 'find', 'id', 'kill', 'ln',
    'logname', 'lp', 'lpr', 'ls', 'mkdir', 'mv', 'ps', 'rm', 'rmdir', 'sleep', 'stty', 'sync', 'touch', 'true',
    'tty', 'uname', 'who',
  ],
} as const;

export type CommandGroup = keyof typeof COMMAND_NAMES;
export type CommandName = (typeof COMMAND_NAMES)[CommandGroup][number];

export const SUPPLIED_NAMES: readonly CommandName[] = Object.values(COMMAND_NAMES).flat();

/** XENIX's own need its kernel, a raw disk or a daemon, so ours run even where a root has them. */
export const ALWAYS_OURS: readonly string[] = ['df', 'lp', 'lpr', 'ps'];

export const DEFAULT_PATH = '/bin:/usr/bin:/etc:.';

const IN_USR_BIN: readonly CommandName[] = ['clear', 'cut', 'logname', 'lp', 'lpr', 'more'];

/** Where XENIX keeps the command. */
export function directoryOf(name: CommandName): '/bin' | '/usr/bin' {
  return IN_USR_BIN.includes(name) ? '/usr/bin' : '/bin';
}
