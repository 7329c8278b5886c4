import { fromByteString, toByteString, viewOf } from '../../src/base/bytes.js';

export class ManualClock {
  time = 0;
  timers = new Set();
  now = () => this.time;

  after(milliseconds, action) {
    const timer = { due: this.time + milliseconds, action };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  }

  advance(milliseconds) {
    this.time += milliseconds;
    for (const timer of this.timers) if (timer.due <= this.time && this.timers.delete(timer)) timer.action();
  }
}

export const WOULD_BLOCK = Symbol('would block');

export function read(terminal, size = 200) {
  const target = new Uint8Array(size);
  const count = terminal.read(target);
  return typeof count === 'number' ? toByteString(target.subarray(0, count)) : WOULD_BLOCK;
}

export function write(terminal, text) {
  for (let bytes = fromByteString(text); bytes.length > 0;) {
    const count = terminal.write(bytes);
    if (typeof count !== 'number') return WOULD_BLOCK;
    bytes = bytes.subarray(count);
  }
  return text.length;
}

/** `argument` is a number, or the bytes that the pointer leads to. */
export function ioctl(terminal, command, argument = 0) {
  return terminal.ioctl({ command, value: argument, memory: (size) => viewOf(argument.subarray(0, size)) });
}
