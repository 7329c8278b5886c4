import type { Case, Trial } from './case.js';

/** Spaces part the words, but not inside single quotes. "⏎" is a newline. */
export function commandLine(line: string, rest: Trial = {}): Case {
  const words = line.match(/('[^']*'|[^ '])+/g)!;
  return { name: line, argv: words.map((word) => word.replaceAll("'", '').replaceAll('⏎', '\n')), ...rest };
}

/** A case that needs no shell for each line of `text`. */
export function commandLines(text: string, rest: Trial = {}): Case[] {
  return text.match(/\S.*/g)!.map((line) => commandLine(line, rest));
}
