// An Emulation interprets what programs write, and draws it on a Screen (screen.ts) with the glyphs of charset.ts, or
// sends it to printer-port.ts. The XENIX console's is sequences.ts, with the attributes of pen.ts, the keys of keys.ts
// and the driver's commands of ioctls.ts. The other two are in ../vt100 and ../wyse60.
// The xterm-* files show that screen on a modern terminal, and read its keys.

import { EINVAL } from '../../abi/errno.js';
import { fromByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Clock } from '../../host/clock.js';
import { Terminal } from '../terminal.js';
import type { Display } from '../terminal.js';
import { ASCII, ICANON, VERASE, VINTR } from '../termio.js';
import { Vt100 } from '../vt100/vt100.js';
import { Wyse60 } from '../wyse60/wyse60.js';
import { DEFAULT_CHARSET, glyphsOf } from './charset.js';
import type { Emulation, TerminalType } from './emulation.js';
import { ConsoleIoctls } from './ioctls.js';
import { defaultKeyStrings, stringOfKey } from './keys.js';
import type { Key } from './keys.js';
import { PrinterPort } from './printer-port.js';
import type { Screen } from './screen.js';
import { SequenceInterpreter } from './sequences.js';

interface ConsoleOptions extends Pick<Display, 'congestion' | 'wantKeys'> {
  /** The XENIX console unless given. */
  readonly type?: TerminalType | undefined;
  readonly charset?: string | undefined;
  /** Called after each write to the screen. */
  onChange(): void;
}

/** An emulated terminal: a screen and a keyboard, with the terminal that programs see. */
export class Console {
  readonly terminal: Terminal;
  readonly printerPort = new PrinterPort(() => this.terminal.spool);
  keyStrings = defaultKeyStrings();
  keyboardLocked = false;
  /** Which glyph each byte shows. */
  readonly screenMap = new Uint8Array(256).map((_, byte) => byte);
  private readonly glyphs: string;
  private readonly emulation: Emulation;
  private answers: ByteString = '';
  private isAnswering = false;

  constructor(
    clock: Clock,
    readonly screen: Screen,
    private readonly options: ConsoleOptions,
  ) {
    this.glyphs = glyphsOf(options.charset ?? DEFAULT_CHARSET);
    const { type = 'console' } = options;
    this.emulation = this.emulate(type);
    const ioctls = new ConsoleIoctls(this);
    this.terminal = new Terminal(clock, {
      term: type === 'console' ? undefined : type,
      congestion: () => options.congestion?.(),
      wantKeys: () => options.wantKeys?.(),
      ioctl(request) {
        if (type !== 'console') throw EINVAL;
        return ioctls.answer(request);
      },
      write: (bytes) => this.show(bytes),
    });
  }

  showGlyph(byte: number): void {
    this.screen.put(this.glyphs.charCodeAt(this.screenMap[byte]));
  }

  /** Bytes for the program to read. */
  send(text: ByteString, echo = true): void {
    this.terminal.receive(fromByteString(text), echo);
  }

  /** The answer to an enquiry, which is sent once the present write has been shown. */
  answer(text: ByteString): void {
    // An answer may be echoed, and may itself hold an enquiry.
    if (!this.isAnswering) this.answers += text;
  }

  /** Text from the screen as bytes of the code page. */
  bytesOf(text: string): ByteString {
    return text.replace(/[^\0-\x7f]/g, (character) => String.fromCharCode(this.byteFor(character)));
  }

  printRows(rows: readonly string[]): void {
    this.printerPort.print(fromByteString(rows.map((row) => `${this.bytesOf(row.trimEnd())}\r\n`).join('')));
  }

  /** While lines are being edited, Backspace erases even if the guest has chosen # or Delete for that. */
  press(key: Key): void {
    const usual = stringOfKey(key, this.keyStrings);
    if (usual === undefined) throw new InputError(`there is no key named "${key}"`);
    if (this.keyboardLocked) return;
    const text = this.emulation.stringOfKey?.(key) ?? usual;
    if (this.actsLocally(text, key)) return;
    const { local, characters } = this.terminal.modes;
    if (key === 'Backspace' && local & ICANON) this.terminal.receive([characters[VERASE] || ASCII.backspace]);
    else if (key.startsWith('Ctrl+') && text.length === 1) this.type(text);
    else this.send(text);
  }

  /** Types Unicode text; what the code page lacks becomes "?". */
  type(text: string, echo = true): void {
    if (this.keyboardLocked) return;
    for (const character of text.normalize()) {
      const typed = String.fromCharCode(this.byteFor(character));
      const sent = (typed === '\r' && this.emulation.stringOfKey?.('Enter')) || typed;
      if (!this.actsLocally(sent)) this.send(sent, echo);
    }
  }

  private emulate(type: TerminalType): Emulation {
    if (type === 'vt100') return new Vt100(this);
    if (type === 'wyse60') return new Wyse60(this);
    return new SequenceInterpreter(this, '¢ '.includes(this.glyphs[0x9b]));
  }

  private show(bytes: Uint8Array): void {
    for (const byte of bytes) if (!this.printerPort.takes(byte)) this.emulation.interpret(byte);
    this.printerPort.flush();
    this.options.onChange();
    if (this.answers === '') return;
    const { answers } = this;
    this.answers = '';
    this.isAnswering = true;
    this.send(answers);
    this.isAnswering = false;
  }

  private actsLocally(text: ByteString, key?: Key): boolean {
    if (!this.emulation.keepsKey?.(text, key)) return false;
    this.show(fromByteString(text));
    return true;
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
