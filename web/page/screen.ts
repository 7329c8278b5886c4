import { type ITheme, Terminal } from '@xterm/xterm';
import { COLUMNS, ROWS } from '../../src/tty/console/screen.js';
import { byId } from './dom.js';
import type { Machine } from './machine.js';

/** The PC's sixteen colours. Its blue is lightened, to be legible on black. */
const THEME: ITheme = {
  background: '#000000',
  foreground: '#c4c4c4',
  cursor: '#c4c4c4',
  black: '#000000',
  red: '#aa0000',
  green: '#00aa00',
  yellow: '#aa5500',
  blue: '#1c2cc8',
  magenta: '#aa00aa',
  cyan: '#00aaaa',
  white: '#aaaaaa',
  brightBlack: '#555555',
  brightRed: '#ff5555',
  brightGreen: '#55ff55',
  brightYellow: '#ffff55',
  brightBlue: '#5555ff',
  brightMagenta: '#ff55ff',
  brightCyan: '#55ffff',
  brightWhite: '#ffffff',
};
const FONT_SIZES = { least: 5, readable: 12, most: 22, step: 0.25 };
/** Of a monospaced cell, for each pixel of its font's size. */
const CELL = { width: 0.59, height: 1.2 };
/** For the header, the keys and the footer. */
const OTHER_HEIGHT = 205;

/** Always 80 by 25, as the console is. It is the type that changes with the window. */
export class Screen {
  private readonly xterm = new Terminal({
    cols: COLUMNS,
    rows: ROWS,
    theme: THEME,
    fontFamily: getComputedStyle(document.body).getPropertyValue('--mono'),
    scrollback: 5000,
    cursorStyle: 'block',
  });
  private readonly resizing = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
  private fitted = '';

  constructor(private readonly machine: Machine) {
    machine.on('output', (text) => this.xterm.write(text, () => void machine.ask('shown', text.length)));
  }

  /** Once its place in the page is visible. */
  open(): void {
    const { xterm } = this;
    xterm.open(byId('screen'));
    xterm.textarea!.ariaLabel = 'The XENIX screen. Control and right bracket leaves it.';
    xterm.onData((text) => void this.machine.ask('type', text));
    xterm.attachCustomKeyEventHandler((event) => this.isForGuest(event));
    this.resizing.observe(document.body);
    this.fit();
    this.focus();
  }

  focus(): void {
    this.xterm.focus();
  }

  paste(text: string): void {
    this.xterm.paste(text);
  }

  close(): void {
    this.resizing.disconnect();
    this.xterm.dispose();
  }

  private isForGuest(event: KeyboardEvent): boolean {
    if (!event.ctrlKey || event.altKey) return true;
    const key = event.key.toLowerCase();
    // The guest takes Tab, so there must be another way on to the rest of the page.
    if (key === ']' || event.code === 'BracketRight') {
      if (event.type === 'keydown') byId('keys').querySelector('button')!.focus();
      return false;
    }
    if (key !== 'c' || !this.xterm.hasSelection()) return key !== 'v';
    // After the browser has copied it, so that a second Ctrl-C interrupts.
    setTimeout(() => this.xterm.clearSelection());
    return false;
  }

  private fit(): void {
    const bezel = byId('bezel');
    const width = bezel.clientWidth - 2 * parseFloat(getComputedStyle(bezel).paddingLeft);
    if (width <= 0 || this.fitted === (this.fitted = `${width} ${innerHeight}`)) return;
    const { least, readable, most, step } = FONT_SIZES;
    const byHeight = Math.max(readable, (innerHeight - OTHER_HEIGHT) / ROWS / CELL.height);
    let size = Math.floor(Math.min(most, byHeight, width / COLUMNS / CELL.width) / step) * step;
    const drawn = bezel.querySelector<HTMLElement>('.xterm-screen')!;
    do this.xterm.options.fontSize = Math.max(least, size);
    while (drawn.offsetWidth > width && (size -= step) >= least);
  }
}
