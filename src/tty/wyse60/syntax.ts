// A Wyse sequence has no general form: its first character or two say how long it is. Those that are dropped must be
// known as well, or their arguments would show as text.

/** Longer than any label or key definition. A sequence that gets this far was never meant as one. */
export const MAX_SEQUENCE_LENGTH = 256;

/** Each is a whole sequence without its ESC. The first whose start matches decides. */
const FORMS: readonly (readonly [start: RegExp, whole: RegExp])[] = [
  [/^a/, /^a\d*(R\d*\D|[^\dR])/],
  [/^F/, /\r$/],
  [/^z[()0-?P-_]/, /^z[^][^]*[\r\x7f]$/],
  [/^Z~/, /^.{3}/s],
  [/^[zZ]/, /\x7f$/],
  [/^c[;A]/, /\x19$/],
  [/^c[01]/, /^.{6}/s],
  [/^c8/, /^.{6}/s],
  [/^c[FH]/, /^.{5}/s],
  [/^c[@GN]/, /^.{4}/s],
  [/^c[2-7?BCIL]/, /^.{3}/s],
  [/^w@/, /^.{5}/s],
  [/^x[13AC]/, /^.{3}/s],
  [/^-/, /^.{4}/s],
  [/^[=A]/, /^.{3}/s],
  [/^[!.DGH[^_`cdewx~]/, /^.{2}/s],
];

export function isWhole(sequence: string): boolean {
  return FORMS.find(([start]) => start.test(sequence))?.[1].test(sequence) ?? true;
}

/** Rows and columns are sent as one character each, counted from the blank. */
export const numberAt = (sequence: string, at: number): number => sequence.charCodeAt(at) - 0x20;
export const codeOf = (number: number): string => String.fromCharCode(number + 0x20);
