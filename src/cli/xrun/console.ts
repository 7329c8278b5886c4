import { type HostConsole, openHostConsole } from '../../platform/node/terminal.js';
import type { HostWindow } from '../../platform/node/terminal-window.js';
import type { Installation } from '../../system/installation.js';
import { changeFloppy } from './floppy-list.js';

/** The values of --terminal and --charset. */
interface Choices {
  readonly terminal: string | undefined;
  readonly charset: string | undefined;
}

interface User {
  /** This command's own unless given. */
  readonly window?: HostWindow;
  readonly warn: (message: string) => void;
  readonly onQuit: () => void;
}

/** The terminal of a lone command, or of one client of a server. */
export function openConsole(
  { kernel, peripherals }: Installation,
  choices: Choices,
  user: User,
): HostConsole {
  return openHostConsole({
    ...user,
    clock: kernel.options.hostClock,
    mode: choices.terminal,
    charset: choices.charset,
    onNextFloppy: peripherals.canChangeFloppy ? () => changeFloppy(peripherals) : undefined,
  });
}
