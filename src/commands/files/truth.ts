import type { Command } from '../runtime/command.js';

function exiting(status: number): Command {
  return (self) => self.exit(status);
}

export const trueCommand = exiting(0);
export const falseCommand = exiting(255);
