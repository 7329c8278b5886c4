import type { CommandTable } from '../runtime/command.js';

export const TEXT_COMMANDS: CommandTable<'text'> = {};
