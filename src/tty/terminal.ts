// A Terminal stands between programs and a Display: the host's terminal, or the XENIX console of console/. Keys pass
// through line-editor.ts to input-queue.ts, where reads find them. Writes pass through output-processor.ts. termio.ts
// has the modes that steer both, sgtty.ts is Version 7's view of them, and terminal-ioctls.ts gets and sets them.

import { EIO } from '../abi/errno.js';
import { SIGHUP, SIGINT, SIGQUIT } from '../abi/signals.js';
import type { Channel, IoctlRequest } from '../base/channel.js';
import { WaitQueue } from '../base/wait-queue.js';
import type { Clock } from '../host/clock.js';
import { InputQueue } from './input-queue.js';
import { LineEditor } from './line-editor.js';
import { OutputProcessor } from './output-processor.js';
import type { Spool } from './print-job.js';
import { terminalIoctl } from './terminal-ioctls.js';
import { ASCII, ECHO, ICANON, ISIG, NOFLSH, VEOF, VEOL, VINTR, VQUIT, initialModes } from './termio.js';
import { ICRNL, IGNCR, INLCR, ISTRIP, IUCLC, IXANY, IXON } from './termio.js';
import type { Modes } from './termio.js';

/** The device at the far end of a terminal line. */
export interface Display {
  /** Its name in termcap, if it is not the XENIX console. */
  readonly term?: string | undefined;
  /** Present where that may differ from what termcap says. */
  windowSize?(): { readonly columns: number; readonly rows: number };
  /** What its Backspace key sends, if not Ctrl-H. */
  readonly eraseKey?: number;
  /** Takes all of the bytes, and may keep them. */
  write(bytes: Uint8Array): void;
  /** While it is behind, the queue for writers to sleep on. */
  congestion?(): WaitQueue | undefined;
  /** A program has asked for keys or set the modes. Until then no key need be delivered. */
  wantKeys?(): void;
  modesChanged?(): void;
  /** Commands that the line discipline does not know. Absent means EINVAL. */
  ioctl?(request: IoctlRequest): number;
}

/** Small enough that Ctrl-S and Ctrl-C act on a large write. */
const BYTES_PER_WRITE = 4096;

/** The System III line discipline. One instance serves every opening of the terminal. */
export class Terminal implements Channel {
  /** Sends a signal to the terminal's process group. */
  onSignal: (signal: number) => void = () => {};
  /** For what is printed through the terminal. */
  spool: Spool | undefined;
  /** Change these through `setModes`. */
  modes: Modes;
  /** EOF and EOL, remembered while MIN and TIME are in their places. */
  lineEnds: readonly number[] = [ASCII.controlD, 0];

  private readonly input: InputQueue;
  private readonly editor: LineEditor;
  private readonly output = new OutputProcessor();
  private readonly writers = new WaitQueue();
  /** While output is stopped, the echoes that wait for it to start again. */
  private held: Uint8Array[] | undefined;
  private hungUp = false;

  constructor(
    clock: Clock,
    readonly display: Display,
  ) {
    this.modes = initialModes(display.eraseKey ?? ASCII.backspace);
    this.input = new InputQueue(clock);
    this.editor = new LineEditor(this.input);
  }

  read(target: Uint8Array): number | WaitQueue {
    if ((this.hungUp && this.readableBytes === 0) || target.length === 0) return 0;
    this.display.wantKeys?.();
    return this.input.read(target, this.modes);
  }

  get readableBytes(): number {
    return this.input.readableBytes(this.modes);
  }

  readable(): boolean {
    if (this.hungUp) return true;
    this.display.wantKeys?.();
    return this.input.hasData(this.modes);
  }

  abandonRead(): void {
    this.input.stopTimer();
  }

  write(source: Uint8Array): number | WaitQueue {
    if (this.hungUp) throw EIO;
    const obstacle = this.held ? this.writers : this.display.congestion?.();
    if (obstacle) return obstacle;
    const taken = source.subarray(0, BYTES_PER_WRITE);
    this.show(taken);
    return taken.length;
  }

  ioctl(request: IoctlRequest): number {
    return terminalIoctl(this, request);
  }

  /** Keys from the display. `echo` is off for those that it has shown already. */
  receive(bytes: Iterable<number>, echo = true): void {
    for (const byte of bytes) if (!this.hungUp) this.receiveKey(byte, echo);
  }

  /** The line has dropped: writes give EIO, and reads end of file, with `keepsInput` only after what has come. */
  hangUp(keepsInput = false): void {
    if (this.hungUp) return;
    this.hungUp = true;
    if (!keepsInput) this.input.flush();
    // Half a line stays unread: it may be half a command.
    else if (!(this.modes.local & ICANON) && this.input.pending.length > 0) this.input.endLine();
    this.input.stopTimer();
    this.onSignal(SIGHUP);
    this.input.readers.wakeAll();
    this.writers.wakeAll();
  }

  setModes(modes: Modes): void {
    const canonical = (modes.local & ICANON) !== 0;
    const switched = (modes.local ^ this.modes.local) & ICANON;
    if (this.modes.input & ~modes.input & IXON) this.startOutput();
    this.modes = modes;
    if (canonical) this.lineEnds = [modes.characters[VEOF], modes.characters[VEOL]];
    if (switched) for (const key of this.input.takeForNewMode(canonical)) this.enqueue(key);
    this.input.stopTimer();
    this.input.readers.wakeAll();
    this.display.wantKeys?.();
    this.display.modesChanged?.();
  }

  flushInput(): void {
    this.input.flush();
  }

  flushOutput(): void {
    if (this.held) this.held = [];
    this.startOutput();
  }

  stopOutput(): void {
    this.held ??= [];
  }

  startOutput(): void {
    const held = this.held ?? [];
    this.held = undefined;
    for (const bytes of held) this.display.write(bytes);
    this.writers.wakeAll();
  }

  private receiveKey(byte: number, echo: boolean): void {
    const { input } = this.modes;
    let key = input & ISTRIP ? byte & 0x7f : byte;
    if (this.controlsFlow(key) || this.sendsSignal(key)) return;
    if (key === ASCII.return && input & IGNCR) return;
    if (key === ASCII.return && input & ICRNL) key = ASCII.newline;
    else if (key === ASCII.newline && input & INLCR) key = ASCII.return;
    else if (input & IUCLC && key < 0x80) key = String.fromCharCode(key).toLowerCase().charCodeAt(0);
    const echoed = this.enqueue(key);
    if (echo && echoed.length > 0) this.show(echoed);
  }

  private controlsFlow(key: number): boolean {
    const { input } = this.modes;
    if (!(input & IXON)) return false;
    if (key === ASCII.stop) this.stopOutput();
    else if (key === ASCII.start || input & IXANY) this.startOutput();
    return key === ASCII.stop || key === ASCII.start;
  }

  private sendsSignal(key: number): boolean {
    const { local, characters } = this.modes;
    if (!(local & ISIG) || (key !== characters[VINTR] && key !== characters[VQUIT])) return false;
    if (!(local & NOFLSH)) {
      this.flushInput();
      this.flushOutput();
    }
    this.onSignal(key === characters[VINTR] ? SIGINT : SIGQUIT);
    return true;
  }

  /** Gives what to echo. */
  private enqueue(key: number): number[] {
    if (this.modes.local & ICANON) return this.editor.edit(key, this.modes, this.output.column);
    this.input.addByte(key);
    return this.modes.local & ECHO ? [key] : [];
  }

  private show(bytes: Iterable<number>): void {
    const processed = this.output.process(bytes, this.modes);
    if (this.held) this.held.push(processed);
    else this.display.write(processed);
  }
}
