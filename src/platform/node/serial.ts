// Serial ports through @serialport/bindings-cpp, which opens and sets them on every host.
import { readSync, statSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { setTimeout as pause } from 'node:timers/promises';
import { InputError } from '../../base/input-error.js';
import { codeOf } from './descriptors.js';
import type { LineSettings, SerialConnection, SerialListener, SerialPort } from '../../host/serial.js';

const PACKAGE = '@serialport/bindings-cpp';
const ON_WINDOWS = process.platform === 'win32';
const READ_BYTES = 4096;
const BREAK_MILLISECONDS = 250;
const RETRY_MILLISECONDS = 2;
/** A pseudo-terminal says that it has drained before its other end has the bytes. */
const SETTLE_MILLISECONDS = 20;

/** What is used of the package, which need not be there to build xrun. */
interface NativePort {
  readonly fd: number;
  /** Absent on Windows. */
  readonly poller?: { once(event: 'readable', listener: (error: Error | null) => void): void };
  read(buffer: Buffer, offset: number, length: number): Promise<{ bytesRead: number }>;
  write(buffer: Buffer): Promise<void>;
  get(): Promise<{ dcd: boolean }>;
  set(signals: Record<string, boolean>): Promise<void>;
  drain(): Promise<void>;
  flush(): Promise<void>;
  close(): Promise<void>;
}
type OpenNative = (settings: LineSettings, lock: boolean) => Promise<NativePort>;
interface Library {
  autoDetect(): { open(options: Record<string, unknown>): Promise<NativePort> };
}

const wouldBlock = (error: unknown): boolean => codeOf(error) === 'EAGAIN';

function loadLibrary(): Library {
  try {
    return createRequire(import.meta.url)(PACKAGE) as Library;
  } catch (error) {
    const isAbsent = codeOf(error) === 'MODULE_NOT_FOUND';
    const reason = isAbsent
      ? 'is not installed'
      : `does not load (${(error as Error).message.trim().split('\n')[0]})`;
    throw new InputError(
      `--serial needs the optional package ${PACKAGE}, which ${reason}; install it beside xrun with npm`,
    );
  }
}

function checkDevice(path: string): void {
  let isDevice;
  try {
    isDevice = ON_WINDOWS || statSync(path).isCharacterDevice();
  } catch (error) {
    throw new InputError(
      `--serial: cannot use ${path}: ${(error as Error).message.replace(/^\w+: ([^,]*),.*/s, '$1')}`,
    );
  }
  if (!isDevice) throw new InputError(`--serial: ${path} is not a serial device or a pseudo-terminal`);
}

function reasonOf(error: unknown): string {
  const { message } = error as Error;
  if (message.includes('Inappropriate ioctl')) return 'it is not a serial device or a pseudo-terminal';
  return message.includes('Cannot lock')
    ? 'another program has it'
    : message.replace(/^Error:? |, cannot open .*/gs, '');
}

/** Throws InputError if the package or the device is missing. The device is opened only when a guest opens its line. */
export function hostSerialPort(path: string): SerialPort {
  const binding = loadLibrary().autoDetect();
  checkDevice(path);
  const open: OpenNative = ({ speed, hardwareFlow, ...framing }, lock) =>
    binding
      .open({ path, baudRate: speed, rtscts: hardwareFlow, lock, ...framing })
      .catch((error: unknown) => {
        throw new Error(`cannot open ${path}: ${reasonOf(error)}`);
      });
  return {
    name: path,
    async open(settings, listener) {
      const port = await open(settings, true);
      const hasSignals = await port.get().then(
        () => true,
        () => false,
      );
      return new Connection(port, open, listener, hasSignals);
    },
  };
}

/** On POSIX hosts it reads and writes by itself, as the package's reader spins for ever on a line that has hung up. */
class Connection implements SerialConnection {
  private isPaused = true;
  private isReading = false;
  private isWriting = false;
  private isClosed = false;

  /** `hasSignals` is off for a pseudo-terminal. */
  constructor(
    private port: NativePort,
    private readonly open: OpenNative,
    private readonly listener: SerialListener,
    private readonly hasSignals: boolean,
  ) {}

  async write(bytes: Uint8Array): Promise<void> {
    this.isWriting = true;
    try {
      if (ON_WINDOWS) await this.port.write(Buffer.from(bytes));
      else await this.writeDirectly(bytes);
      if (this.hasSignals) await this.port.drain();
      if (this.isClosed) throw new Error('it was closed');
    } catch (error) {
      throw new Error(`cannot write to its port: ${reasonOf(error)}`, { cause: error });
    } finally {
      this.isWriting = false;
    }
  }

  /** The package sets parity only as it opens. A second opening does that without dropping DTR, where one is allowed. */
  async configure(settings: LineSettings): Promise<void> {
    if (ON_WINDOWS) {
      const before = this.port;
      this.isClosed = true;
      await before.close();
      this.port = await this.open(settings, true);
      this.isClosed = this.isReading = false;
      return this.setPaused(this.isPaused);
    }
    // Opening also empties the host's buffers.
    await pause(SETTLE_MILLISECONDS);
    await (await this.open(settings, false)).close();
  }

  async sendBreak(): Promise<void> {
    if (!this.hasSignals) return;
    const signal = (brk: boolean): Promise<void> =>
      this.port.set({ brk, dtr: true, rts: true, cts: false, dsr: false });
    await signal(true);
    await pause(BREAK_MILLISECONDS);
    await signal(false);
  }

  async hasCarrier(): Promise<boolean> {
    // A device that has gone is for the reader to report.
    return (
      !this.hasSignals ||
      this.port.get().then(
        ({ dcd }) => dcd,
        () => true,
      )
    );
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    if (!isPaused && !this.isReading) void this.readOn();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    // There is nothing to be done about a device that has gone.
    if (this.isWriting && this.hasSignals) await this.port.flush().catch(() => {});
    await this.port.close().catch(() => {});
  }

  private async writeDirectly(bytes: Uint8Array): Promise<void> {
    for (let sent = 0; sent < bytes.length && !this.isClosed;) {
      try {
        sent += writeSync(this.port.fd, bytes, sent);
      } catch (error) {
        if (!wouldBlock(error)) throw error;
        await pause(RETRY_MILLISECONDS);
      }
    }
  }

  private async readOn(): Promise<void> {
    const { port } = this;
    const isWanted = (): boolean => !this.isClosed && port === this.port;
    this.isReading = true;
    while (!this.isPaused && isWanted()) {
      const bytes = await this.readFrom(port).catch(() => undefined);
      if (!isWanted()) return;
      if (!bytes) return this.listener.lost();
      this.listener.received(bytes);
    }
    this.isReading = false;
  }

  /** Undefined, or a rejection, once the device has gone. */
  private async readFrom(port: NativePort): Promise<Uint8Array | undefined> {
    const buffer = Buffer.allocUnsafe(READ_BYTES);
    const { poller } = port;
    if (!poller) return buffer.subarray(0, (await port.read(buffer, 0, READ_BYTES)).bytesRead);
    const failure = await new Promise((resolve) => poller.once('readable', resolve));
    if (this.isClosed) return undefined;
    try {
      const count = readSync(port.fd, buffer);
      return count > 0 ? buffer.subarray(0, count) : undefined;
    } catch (error) {
      return wouldBlock(error) && !failure ? new Uint8Array(0) : undefined;
    }
  }
}
