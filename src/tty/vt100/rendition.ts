import { BLINK, BOLD, HIDDEN, HOST_COLOUR, PLAIN, REVERSE, UNDERLINE } from '../console/style.js';
import { backgroundOf, foregroundOf, withColours } from '../console/style.js';
import type { Style } from '../console/style.js';

const FLAGS_ON: Readonly<Record<number, number>> = { 1: BOLD, 4: UNDERLINE, 5: BLINK, 7: REVERSE, 8: HIDDEN };
const FLAGS_OFF: Readonly<Record<number, number>> = {
  22: BOLD,
  24: UNDERLINE,
  25: BLINK,
  27: REVERSE,
  28: HIDDEN,
};

/** One parameter of ESC [ ... m. The colours are for programs that met a VT100 only as a PC's emulation of one. */
export function withRendition(style: Style, code: number): Style {
  if (code === 0) return PLAIN;
  if (code in FLAGS_ON) return style | FLAGS_ON[code];
  if (code in FLAGS_OFF) return style & ~FLAGS_OFF[code];
  if (code < 30 || code > 49 || code % 10 === 8) return style;
  const colour = code % 10 === 9 ? HOST_COLOUR : code % 10;
  const [ink, paper] = code < 40 ? [colour, backgroundOf(style)] : [foregroundOf(style), colour];
  return withColours(style, ink, paper);
}

/** A Style holds colours as they are seen, so those of a reversed one change places. */
export function asSeen(style: Style): Style {
  return style & REVERSE ? withColours(style, backgroundOf(style), foregroundOf(style)) : style;
}

const FIRST_GRAPHIC = 0x5f;
const GRAPHICS = ' ◆▒␉␌␍␊°±␤␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·';

/** What a byte shows in the set that ESC ( and this character chooses, if not the code page's glyph. */
export function glyphInSet(set: string, byte: number): string | undefined {
  if (set === '0' || set === '2') return GRAPHICS[byte - FIRST_GRAPHIC];
  return set === 'A' && byte === '#'.charCodeAt(0) ? '£' : undefined;
}
