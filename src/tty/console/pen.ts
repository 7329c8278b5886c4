import { BLINK, BOLD, HIDDEN, HOST_COLOUR, PLAIN, REVERSE, UNDERLINE } from './style.js';
import { backgroundOf, foregroundOf, swapRedAndBlue, withColours } from './style.js';
import type { Style } from './style.js';

export type PaletteName = 'normal' | 'reverse' | 'graphic';
type Colours = [foreground: number, background: number];

const BLACK = 0;
const WHITE = 7;
const BRIGHT = 8;
const FLAGS_ON: Readonly<Record<number, number>> = { 1: BOLD, 4: UNDERLINE, 5: BLINK, 8: HIDDEN };
const FLAGS_OFF: Readonly<Record<number, number>> = { 22: BOLD, 24: UNDERLINE, 25: BLINK, 28: HIDDEN };

/** The console's current attributes and font, and its three pairs of colours. */
export class Pen {
  style: Style = PLAIN;
  /** 1 shows control characters as glyphs; 2 also flips the top bit, which is how lines are drawn. */
  font = 0;
  /** Whether the blink bit stands for a bright background instead. */
  brightBackgrounds = false;
  /** In the PC's numbering. */
  readonly palette: Record<PaletteName, Colours> = {
    normal: [WHITE, BLACK],
    reverse: [BLACK, WHITE],
    graphic: [WHITE, BLACK],
  };

  /** `part` is 0 for the foreground and 1 for the background. */
  setColour(name: PaletteName, part: number, colour: number): void {
    this.palette[name][part] = colour & 0xf;
    if (name === (this.font === 2 ? 'graphic' : 'normal')) this.use(name);
  }

  /** The parameters of ESC [ ... m. */
  select(codes: readonly number[]): void {
    const [first, ...colours] = codes;
    const setsPalette =
      (first === 2 || first === 7) && colours.length === 2 && colours.every((code) => code <= 0xf);
    if (setsPalette)
      colours.forEach((colour, part) => this.setColour(first === 2 ? 'normal' : 'reverse', part, colour));
    else if (first === 3 && colours.length === 1) this.brightBackgrounds = colours[0] === 0;
    else for (const code of codes) this.apply(code);
  }

  /** The style as a PC's attribute byte. */
  attributeByte(): number {
    const { style } = this;
    const [ink, paper] = style & REVERSE ? [BLACK, WHITE] : [WHITE, BLACK];
    const colour = (value: number, usual: number): number =>
      value === HOST_COLOUR ? usual : swapRedAndBlue(value);
    const background = colour(backgroundOf(style), paper) | (style & BLINK ? BRIGHT : 0);
    return colour(foregroundOf(style), ink) | (style & BOLD ? BRIGHT : 0) | (background << 4);
  }

  private apply(code: number): void {
    const { style } = this;
    const [foreground, background] = [foregroundOf(style), backgroundOf(style)];
    if (code === 0) this.use('normal');
    else if (code === 7) this.use('reverse', style);
    // IBM's termcap ends standout with 21.
    else if (code === 21 || code === 27) this.use('normal', style);
    else if (code === 5 && this.brightBackgrounds)
      this.style = withColours(style, foreground, (background & 7) | BRIGHT);
    else if (code in FLAGS_ON) this.style |= FLAGS_ON[code];
    else if (code in FLAGS_OFF) this.style &= ~FLAGS_OFF[code];
    else if (code >= 30 && code <= 37) this.style = withColours(style, code - 30, background);
    else if (code >= 40 && code <= 47) this.style = withColours(style, foreground, code - 40);
    else if (code >= 10 && code <= 12) {
      this.font = code - 10;
      this.use(this.font === 2 ? 'graphic' : 'normal');
    }
  }

  /** White on black is left to the host's own colours, and black on white to their reverse. */
  private use(name: PaletteName, flags: Style = PLAIN): void {
    const [foreground, background] = this.palette[name];
    const style = flags & ~REVERSE;
    if (foreground === WHITE && background === BLACK)
      this.style = withColours(style, HOST_COLOUR, HOST_COLOUR);
    else if (foreground === BLACK && background === WHITE) {
      this.style = withColours(style | REVERSE, HOST_COLOUR, HOST_COLOUR);
    } else this.style = withColours(style, swapRedAndBlue(foreground), swapRedAndBlue(background));
  }
}
