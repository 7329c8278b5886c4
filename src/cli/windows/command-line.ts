import type { CommandLine } from '../xrun/command-line.js';
import { guestArgument, mountOption, programPath } from './paths.js';
import { expandWildcards } from './wildcards.js';

/**
 * A command line of Windows's, as the rest of xrun expects one. The guest's wildcards stay, because the quotes that
 * tell `-name "*.c"` from `*.c` are gone before Node starts.
 */
export function fromWindows({ options, command }: CommandLine): CommandLine {
  const roots = options.root ?? process.env.XRUN_ROOT?.split(';').filter((root) => root !== '');
  return {
    options: {
      ...options,
      root: roots?.flatMap(expandWildcards),
      mount: options.mount?.map(mountOption),
      cwd: options.cwd?.map(guestArgument),
    },
    command: command.map((word, index) => (index === 0 ? programPath(word) : guestArgument(word))),
  };
}
