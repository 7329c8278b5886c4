// sequences.ts interprets what programs write, and draws it on a Screen (screen.ts) with the attributes of pen.ts and
// the glyphs of charset.ts. keys.ts says what each key sends, and ioctls.ts serves the console driver's own commands.
// The xterm-* files show that screen on a modern terminal, and read its keys.

import { fromByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Clock } from '../../host/clock.js';
import { Terminal } from '../terminal.js';
import type { Display } from '../terminal.js';
import { ASCII, ICANON, VERASE, VINTR } from '../termio.js';
import { DEFAULT_CHARSET, glyphsOf } from './charset.js';
import { ConsoleIoctls } from './ioctls.js';
import { defaultKeyStrings, stringOfKey } from './keys.js';
import type { Key } from './keys.js';
import type { Screen } from './screen.js';
import { SequenceInterpreter } from './sequences.js';

interface ConsoleOptions extends Pick<Display, 'congestion' | 'wantKeys'> {
  readonly charset?: string | undefined;
  /** Called after each write to the screen. */
  onChange(): void;
}

/** The XENIX console, TERM=ansi: a screen and a keyboard, with the terminal that programs see. */
export class Console {
  readonly terminal: Terminal;
  keyStrings = defaultKeyStrings();
  keyboardLocked = false;
  /** Which glyph each byte shows. */
  readonly screenMap = new Uint8Array(256).map((_, byte) => byte);
  private readonly glyphs: string;

  constructor(
    clock: Clock,
    readonly screen: Screen,
    options: ConsoleOptions,
  ) {
    this.glyphs = glyphsOf(options.charset ?? DEFAULT_CHARSET);
    const interpreter = new SequenceInterpreter(this, '¢ '.includes(this.glyphs[0x9b]));
    const ioctls = new ConsoleIoctls(this);
    this.terminal = new Terminal(clock, {
      congestion: () => options.congestion?.(),
      wantKeys: () => options.wantKeys?.(),
      ioctl: (request) => ioctls.answer(request),
      write(bytes) {
        for (const byte of bytes) interpreter.interpret(byte);
        options.onChange();
      },
    });
  }

  showGlyph(byte: number): void {
    this.screen.put(this.glyphs.charCodeAt(this.screenMap[byte]));
  }

  /** Bytes for the program to read. */
  send(text: ByteString, echo = true): void {
    this.terminal.receive(fromByteString(text), echo);
  }

  /** While lines are being edited, Backspace erases even if the guest has chosen # or Delete for that. */
  press(key: Key): void {
    const text = stringOfKey(key, this.keyStrings);
    if (text === undefined) throw new InputError(`there is no key named "${key}"`);
    if (this.keyboardLocked) return;
    const { local, characters } = this.terminal.modes;
    if (key === 'Backspace' && local & ICANON) this.terminal.receive([characters[VERASE] || ASCII.backspace]);
    else if (key.startsWith('Ctrl+') && text.length === 1) this.type(text);
    else this.send(text);
  }

  /** Types Unicode text; what the code page lacks becomes "?". */
  type(text: string, echo = true): void {
    if (this.keyboardLocked) return;
    for (const character of text.normalize()) this.terminal.receive([this.byteFor(character)], echo);
  }

  private byteFor(character: string): number {
    const code = character.charCodeAt(0);
    const { local, characters } = this.terminal.modes;
    // login and `stty sane` bring back XENIX's habit, which is to interrupt with Delete.
    if (code === ASCII.controlC && local & ICANON && characters[VINTR] === ASCII.delete) return ASCII.delete;
    if (code <= ASCII.delete) return code;
    const byte = this.glyphs.indexOf(character, ASCII.delete + 1);
    return byte < 0 ? '?'.charCodeAt(0) : byte;
  }
}
