import { hex, printable } from '../../base/bytes.js';

export const INCOMPLETE = 1;
export const CANNOT_RUN = 2;

export const jsonOption = { type: 'boolean', default: false, describe: 'Print the result as JSON' } as const;

/** Names from a medium are escaped where they are read. This covers the names of the host's files too. */
export function harmless(text: string): string {
  return text.replace(/[\0-\t\v-\x1f\x7f-\x9f]/g, printable);
}

export function warn(message: string): void {
  process.stderr.write(`xtool: ${harmless(message)}\n`);
}

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${harmless(line)}\n`).join(''));
}

/** In pure ASCII, so that it is as safe on a terminal as the rest. */
export function printJson(value: unknown): void {
  const escape = (character: string): string => `\\u${hex(character.charCodeAt(0), 4)}`;
  printLines([JSON.stringify(value, undefined, 2).replace(/[^\n -~]/g, escape)]);
}
