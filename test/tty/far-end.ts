import { execFileSync } from 'node:child_process';
import { closeSync, readSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { onTestFinished, vi } from 'vitest';
import { describeNeeding } from '../support/needs.js';

function load(name) {
  try {
    return createRequire(import.meta.url)(name);
  } catch {
    return undefined;
  }
}

/** node-pty's own wrapper reads from the slave, and ends at the first hang-up. */
const native = process.platform === 'linux' && load(`@lydell/node-pty-linux-${process.arch}/pty.node`);
export const hasSerial = !!native && !!load('@serialport/bindings-cpp');
export const describeWithSerial = describeNeeding('Linux and @serialport/bindings-cpp', hasSerial);
export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

/** What is at the other end of a serial line: the master of a pseudo-terminal. */
export class FarEnd {
  text = '';
  /** Whether anyone has the slave open. */
  isUp = false;
  reads = true;

  constructor() {
    const { master, slave, pty } = native.open(80, 24);
    closeSync(slave);
    Object.assign(this, { master, path: pty });
    this.timer = setInterval(() => this.reads && this.look(), 5);
    onTestFinished(() => this.unplug());
  }

  /** For a child, which would otherwise inherit the master and so keep the line up. */
  get stdio() {
    return Array.from({ length: this.master + 1 }, (_, at) =>
      at < 3 ? 'pipe' : at === this.master ? 2 : 'ignore',
    );
  }

  get settings() {
    return execFileSync('stty', ['-a', '-F', this.path], { encoding: 'utf8' });
  }

  async send(text) {
    let bytes = Buffer.from(text, 'latin1');
    while (bytes.length > 0) {
      try {
        bytes = bytes.subarray(writeSync(this.master, bytes));
      } catch (error) {
        if (error.code !== 'EAGAIN') throw error;
        await new Promise((resolve) => setTimeout(resolve, 2));
      }
    }
  }

  unplug() {
    if (this.timer) closeSync(this.master);
    clearInterval(this.timer);
    this.timer = undefined;
  }

  look() {
    const buffer = Buffer.alloc(4096);
    try {
      for (;;) this.text += buffer.toString('latin1', 0, readSync(this.master, buffer));
    } catch (error) {
      this.isUp = error.code === 'EAGAIN';
    }
  }
}
