/**
 * How a cell looks, in 16 bits: the colours as they are seen, each 0 to 15 in ANSI's order or the
 * host's own, and the flags below. With REVERSE, the host's two colours change places.
 */
export type Style = number;

export const HOST_COLOUR = 16;
const COLOUR_MASK = 0x1f;
const BACKGROUND_SHIFT = 5;
export const BOLD = 1 << 10;
export const UNDERLINE = 1 << 11;
export const BLINK = 1 << 12;
export const REVERSE = 1 << 13;
export const HIDDEN = 1 << 14;
export const DIM = 1 << 15;
export const PLAIN: Style = HOST_COLOUR | (HOST_COLOUR << BACKGROUND_SHIFT);

export const foregroundOf = (style: Style): number => style & COLOUR_MASK;
export const backgroundOf = (style: Style): number => (style >> BACKGROUND_SHIFT) & COLOUR_MASK;

export function withColours(style: Style, foreground: number, background: number): Style {
  return (style & -BOLD) | foreground | (background << BACKGROUND_SHIFT);
}

/** The PC numbers its colours with blue and red the other way round, so this converts both ways. */
export function swapRedAndBlue(colour: number): number {
  return (colour & 0b1010) | ((colour & 1) << 2) | ((colour >> 2) & 1);
}

const FLAG_CODES = [
  [BOLD, 1],
  [DIM, 2],
  [UNDERLINE, 4],
  [BLINK, 5],
  [REVERSE, 7],
  [HIDDEN, 8],
];

/** The sequence that puts an xterm in this style, from any other. */
export function xtermStyle(style: Style): string {
  const codes = [0, ...FLAG_CODES.filter(([flag]) => style & flag).map(([, code]) => code)];
  const colours = [foregroundOf(style), backgroundOf(style)];
  if (style & REVERSE) colours.reverse();
  colours.forEach((colour, index) => {
    if (colour !== HOST_COLOUR) codes.push((colour < 8 ? 30 : 90) + 10 * index + (colour & 7));
  });
  return `\x1b[${codes.join(';')}m`;
}
