export interface LineSettings {
  readonly speed: number;
  readonly dataBits: 5 | 6 | 7 | 8;
  readonly parity: 'none' | 'even' | 'odd';
  readonly stopBits: 1 | 2;
  /** By RTS and CTS. */
  readonly hardwareFlow: boolean;
}

export interface SerialListener {
  received(bytes: Uint8Array): void;
  /** The device was unplugged, or the far end of a pseudo-terminal closed. Nothing follows. */
  lost(): void;
}

/** An open port. Await each call before making the next. A failure is an Error that says why. */
export interface SerialConnection {
  /** Resolves when the bytes have left the port. */
  write(bytes: Uint8Array): Promise<void>;
  configure(settings: LineSettings): Promise<void>;
  sendBreak(): Promise<void>;
  /** Drops DTR, which hangs up a modem. It may be called at any time, and gives up a write that is stuck. */
  close(): Promise<void>;
  /** At any time. A port that has no such signal always has a carrier. */
  hasCarrier(): Promise<boolean>;
  /** At any time. While paused, what arrives waits in the host. */
  setPaused(isPaused: boolean): void;
}

/** A serial device or pseudo-terminal of the host. */
export interface SerialPort {
  /** For messages. */
  readonly name: string;
  open(settings: LineSettings, listener: SerialListener): Promise<SerialConnection>;
}
