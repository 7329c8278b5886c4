import type { CommandTable } from '../runtime/command.js';

export const SHELL_COMMANDS: CommandTable<'shell'> = {};
