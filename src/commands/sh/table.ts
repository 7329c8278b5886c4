import type { CommandTable } from '../runtime/command.js';

export const SHELL_COMMANDS: CommandTable<'shell'> = {
  '[': async () => (await import('./test.js')).test,
  echo: async () => (await import('./echo.js')).echo,
  pwd: async () => (await import('./pwd.js')).pwd,
  rsh: async () => (await import('./sh.js')).sh,
  sh: async () => (await import('./sh.js')).sh,
  test: async () => (await import('./test.js')).test,
};
