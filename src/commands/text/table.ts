// The commands that filter text. They work on bytes, one character for each, and have no limit on a line.
import type { CommandTable } from '../runtime/command.js';

export const TEXT_COMMANDS: CommandTable<'text'> = {
  sort: async () => (await import('./sort/sort.js')).sort,
};
