import { TCSBRK, TCSETAF, TCSETAW, TIOCSETP } from '../../abi/ioctls.js';
import type { Channel, IoctlRequest } from '../../base/channel.js';
import type { WaitQueue } from '../../base/wait-queue.js';
import type { CancelTimer, Clock } from '../../host/clock.js';
import { Terminal } from '../terminal.js';
import { ASCII, CLOCAL, CREAD, HUPCL, IXOFF, portModes } from '../termio.js';
import type { Link, LinkUser } from './link.js';
import { settingsOf } from './settings.js';

/** Output goes to the host in pieces this small, so that it stops soon after a printer's Ctrl-S. */
const PIECE_BYTES = 64;
/** Past this much that is unread, or echoed and unsent, input is left with the host. */
const BACKLOG_BYTES = 64 * 1024;
const LOOK_AGAIN_MILLISECONDS = 20;
const WAIT_FOR_OUTPUT: readonly number[] = [TCSETAW, TCSETAF, TIOCSETP, TCSBRK];

/** One use of a serial line, from its first opening to its last close or a hang-up. The next starts afresh. */
export class Call implements Channel, LinkUser {
  readonly terminal: Terminal;
  /** Called once, when the line is no longer this call's. */
  onEnd: () => void = () => {};
  openings = 0;
  private control = 0;
  private isPaused = false;
  private cancelLook: CancelTimer | undefined;

  constructor(
    private readonly link: Link,
    private readonly clock: Clock,
    watchesCarrier: boolean,
  ) {
    this.terminal = new Terminal(clock, {
      write: (bytes) => this.send(bytes),
      congestion: () => (link.unsentBytes < PIECE_BYTES ? undefined : link.changed),
      modesChanged: () => this.followModes(),
    });
    link.user = this;
    this.terminal.setModes(portModes(watchesCarrier ? 0 : CLOCAL));
  }

  get isOver(): boolean {
    return this.link.user !== this;
  }

  get awaitsCarrier(): boolean {
    return !(this.control & CLOCAL) && !this.link.hasCarrier;
  }

  read(target: Uint8Array): number | WaitQueue {
    return this.terminal.read(target);
  }

  readable(): boolean {
    return this.terminal.readable();
  }

  abandonRead(): void {
    this.terminal.abandonRead();
  }

  write(source: Uint8Array): number | WaitQueue {
    return this.terminal.write(source.subarray(0, PIECE_BYTES));
  }

  /** Asked again after each sleep, which changes nothing the second time. */
  ioctl(request: IoctlRequest): number | WaitQueue {
    const { link, terminal } = this;
    const waits = WAIT_FOR_OUTPUT.includes(request.command) && !this.isOver;
    if (waits && !link.isIdle) return link.changed;
    if (waits && request.command === TCSBRK && request.value === 0) link.sendBreak();
    const before = this.control;
    const answer = terminal.ioctl(request);
    return waits && this.control !== before ? link.changed : answer;
  }

  close(): void {
    if (--this.openings > 0 || this.isOver) return;
    if (this.control & HUPCL) this.link.hangUp();
    // With nobody left to signal.
    this.terminal.onSignal = () => {};
    this.lost();
  }

  received(bytes: Uint8Array): void {
    if (this.control & CREAD) this.terminal.receive(this.trimmed(bytes));
    this.regulateInput();
  }

  carrierDropped(): void {
    if (this.control & CLOCAL) return;
    if (this.control & HUPCL) this.link.hangUp();
    this.lost();
  }

  lost(): void {
    if (this.isOver) return;
    this.link.user = undefined;
    this.link.setPaused(false);
    this.terminal.hangUp(true);
    this.onEnd();
  }

  private followModes(): void {
    const { modes } = this.terminal;
    if (modes.control === this.control || this.isOver) return;
    this.control = modes.control;
    const settings = settingsOf(modes);
    const hadCarrier = this.link.hasCarrier;
    this.link.configure(settings);
    // The modem would drop it, but a port that is closed cannot say so.
    if (settings.speed === 0 && hadCarrier) this.carrierDropped();
  }

  private send(bytes: Uint8Array): void {
    if (bytes.length > 0 && !this.isOver) this.link.write(this.trimmed(bytes));
  }

  /** A pseudo-terminal carries eight bits whatever it is told. */
  private trimmed(bytes: Uint8Array): Uint8Array {
    const mask = 2 ** settingsOf(this.terminal.modes).dataBits - 1;
    return bytes.map((byte) => byte & mask);
  }

  private regulateInput(): void {
    const { link, terminal } = this;
    const isFull = terminal.readableBytes > BACKLOG_BYTES || link.unsentBytes > BACKLOG_BYTES;
    // Room is made in too many ways to be told of each: reads, flushes, signals, and output that drains.
    this.cancelLook?.();
    if (this.isOver) return;
    if (isFull) this.cancelLook = this.clock.after(LOOK_AGAIN_MILLISECONDS, () => this.regulateInput());
    if (isFull === this.isPaused) return;
    this.isPaused = isFull;
    link.setPaused(isFull);
    if (terminal.modes.input & IXOFF) link.write(Uint8Array.of(isFull ? ASCII.stop : ASCII.start));
  }
}
