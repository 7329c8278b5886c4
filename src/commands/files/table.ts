import type { CommandTable } from '../runtime/command.js';

export const FILES_COMMANDS: CommandTable<'files'> = {
  cat: async () => (await import('./cat.js')).cat,
  false: async () => (await import('./truth.js')).falseCommand,
  true: async () => (await import('./truth.js')).trueCommand,
};
