// What the shell throws to leave the commands that it is in.
import type { ByteString } from '../../base/bytes.js';

/** Ends a script. At a prompt, it ends only the command that was typed. */
export class ShellError {
  readonly message: ByteString;
  isReported = false;

  /** The message is "subject: problem". */
  constructor(
    subject: ByteString | undefined,
    problem: ByteString,
    readonly status = 1,
  ) {
    this.message = subject === undefined ? problem : `${showControls(subject)}: ${problem}`;
  }
}

/** As ShellError, for a signal that has no trap. */
export class Interrupt {
  constructor(readonly status: number) {}
}

export class Exit {
  constructor(readonly status: number) {}
}

export class Return {
  constructor(readonly status: number) {}
}

export class LoopJump {
  constructor(
    readonly kind: 'break' | 'continue',
    public levels: number,
  ) {}
}

export function showControls(text: ByteString): ByteString {
  return text.replace(/[\0-\x1f\x7f]/g, (control) => `^${String.fromCharCode(control.charCodeAt(0) ^ 0x40)}`);
}

const LARGEST_INT = 0x7fff;

/** The digits that `text` begins with. */
export function parseNumber(text: ByteString): number {
  const value = /^\d/.test(text) ? parseInt(text, 10) : Infinity;
  if (value > LARGEST_INT) throw new ShellError(text, 'bad number');
  return value;
}
