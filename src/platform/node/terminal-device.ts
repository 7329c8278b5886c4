import { spawnSync } from 'node:child_process';
import { closeSync, constants, openSync, readFileSync, readSync } from 'node:fs';
import { ReadStream, WriteStream, isatty } from 'node:tty';
import { ASCII } from '../../tty/termio.js';
import { terminalOutlet } from './terminal-outlet.js';

const ON_WINDOWS = process.platform === 'win32';
/** The controlling terminal. A Windows console has two names, and its modes are set only through a handle that does both. */
const KEYBOARD = ON_WINDOWS
  ? { path: '//./CONIN$', flags: constants.O_RDWR }
  : { path: '/dev/tty', flags: constants.O_RDONLY };
const SCREEN = ON_WINDOWS
  ? { path: '//./CONOUT$', flags: constants.O_RDWR }
  : { path: '/dev/tty', flags: constants.O_WRONLY };
/** For a terminal that does not know its size, such as a serial line. */
const USUAL_SIZE = { columns: 80, rows: 25 };
const MAX_LINES_TYPED_AHEAD = 256;
const MAX_LINE_BYTES = 4096;

function tryOpen({ path, flags }: { path: string; flags: number }): number | undefined {
  try {
    return openSync(path, flags | constants.O_NOCTTY);
  } catch {
    return undefined;
  }
}

/** What can be read without waiting, with Ctrl-D for an end of file. */
function readWaiting(descriptor: number | undefined): Uint8Array[] {
  const lines: Uint8Array[] = [];
  try {
    while (descriptor !== undefined && lines.length < MAX_LINES_TYPED_AHEAD) {
      const line = Buffer.alloc(MAX_LINE_BYTES);
      const count = readSync(descriptor, line);
      if (count === 0) return [...lines, Uint8Array.of(ASCII.controlD)];
      lines.push(line.subarray(0, count));
    }
  } catch {
    // There is no more, or the terminal has gone, which the keyboard's stream reports.
  }
  return lines;
}

/** Whether this process may use its terminal's keyboard. Where there is no /proc, it is taken that it may. */
export function inForeground(): boolean {
  if (ON_WINDOWS) return true;
  try {
    const status = readFileSync('/proc/self/stat', 'latin1');
    const [, , group, , , terminalGroup] = status.slice(status.lastIndexOf(')') + 2).split(' ');
    return Number(terminalGroup) <= 0 || terminalGroup === group;
  } catch {
    return true;
  }
}

/** The host's terminal, through whichever of the standard descriptors lead to it. */
export class TerminalDevice {
  private readonly outputDescriptor = [1, 2].find((descriptor) => isatty(descriptor)) ?? tryOpen(SCREEN) ?? 0;
  readonly outlet = terminalOutlet(this.outputDescriptor);
  private keyboard: ReadStream | undefined;
  private keyboardDescriptor = 0;
  private readonly standardDescriptors = [0, 1, 2].filter((descriptor) => isatty(descriptor));

  constructor(
    private readonly onKeys: (bytes: Uint8Array) => void,
    private readonly onLost: () => void,
  ) {}

  write(bytes: Uint8Array): void {
    this.outlet.add(bytes);
    if (this.outlet.failure) this.onLost();
  }

  size(): { columns: number; rows: number } {
    const descriptor = this.outputDescriptor;
    const { columns, rows } =
      descriptor === 1 ? process.stdout : descriptor === 2 ? process.stderr : measure();
    return columns > 0 && rows > 0 ? { columns, rows } : USUAL_SIZE;
  }

  /**
   * Enters raw mode and starts delivering keys. Gives those typed before, which the host has echoed.
   * Whole lines are read first, since an end of file among them would not survive the change.
   */
  takeKeyboard(): Uint8Array {
    this.keyboard ??= this.openKeyboard();
    const path = isatty(0) ? '/proc/self/fd/0' : KEYBOARD.path;
    // Windows keeps keys as they were typed until someone reads them, so none has been echoed.
    const descriptor = ON_WINDOWS
      ? undefined
      : tryOpen({ path, flags: constants.O_RDONLY | constants.O_NONBLOCK });
    const lines = readWaiting(descriptor);
    this.keyboard?.setRawMode(true).resume();
    const typed = Buffer.concat([...lines, ...readWaiting(descriptor)]);
    if (descriptor !== undefined) closeSync(descriptor);
    return typed.map((key) => (key === ASCII.newline ? ASCII.return : key));
  }

  releaseKeyboard(): void {
    this.keyboard?.setRawMode(false).pause();
  }

  /** Node's raw mode still turns newline into return and newline. Leaving raw mode undoes this too. */
  stopOutputProcessing(): void {
    if (ON_WINDOWS) return;
    spawnSync('stty', ['-opost'], { stdio: [this.keyboardDescriptor, 'ignore', 'ignore'] });
  }

  close(): void {
    this.keyboard?.destroy();
  }

  /** On its way out Node resets each standard descriptor's terminal, and aborts if that has hung up. */
  prepareForExit(): void {
    for (const descriptor of this.standardDescriptors) if (!isatty(descriptor)) closeSync(descriptor);
  }

  private openKeyboard(): ReadStream | undefined {
    const descriptor = isatty(0) ? 0 : tryOpen(KEYBOARD);
    if (descriptor === undefined) return undefined;
    this.keyboardDescriptor = descriptor;
    return new ReadStream(descriptor).on('data', this.onKeys).on('end', this.onLost).on('error', this.onLost);
  }
}

/** The size of a terminal that neither standard output nor standard error leads to. */
function measure(): { columns: number; rows: number } {
  const descriptor = tryOpen(SCREEN);
  if (descriptor === undefined) return USUAL_SIZE;
  const stream = new WriteStream(descriptor);
  stream.destroy();
  return stream;
}
