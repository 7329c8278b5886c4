import { constants, fstatSync, openSync, readlinkSync, writeSync } from 'node:fs';
import { WriteStream } from 'node:tty';
import { Outlet } from './outlet.js';

const { O_WRONLY, O_NONBLOCK, O_NOCTTY } = constants;
const TERMINAL_PATH = /^\/dev\/(pts\/\d|tty)/;

/** By device, so that the guest's output and xrun's messages stay in order. */
const outlets = new Map<number, Outlet>();

/** Where Linux allows, an opening of our own, which can be non-blocking without troubling the user's shell. */
function reopened(descriptor: number): number {
  try {
    const path = `/proc/self/fd/${descriptor}`;
    return TERMINAL_PATH.test(readlinkSync(path))
      ? openSync(path, O_WRONLY | O_NONBLOCK | O_NOCTTY)
      : descriptor;
  } catch {
    return descriptor;
  }
}

function posixOutlet(descriptor: number): Outlet {
  return new Outlet(descriptor, {
    sink(bytes, done) {
      let count;
      try {
        count = writeSync(descriptor, bytes);
      } catch (error) {
        return done(error as Error, 0);
      }
      done(null, count);
    },
  });
}

/** A plain write would be read in the console's code page. Node's stream gives it UTF-16, and at once. */
function windowsOutlet(descriptor: number): Outlet {
  const stream =
    descriptor === 1 ? process.stdout : descriptor === 2 ? process.stderr : new WriteStream(descriptor);
  let failure: Error | null = null;
  stream.on('error', (error: Error) => (failure = error));
  return new Outlet(descriptor, {
    sink(bytes, done) {
      stream.write(Buffer.from(bytes));
      done(failure, bytes.length);
    },
  });
}

export function terminalOutlet(descriptor: number): Outlet {
  const isWindows = process.platform === 'win32';
  const device = isWindows ? 0 : fstatSync(descriptor).rdev;
  if (!outlets.has(device))
    outlets.set(device, isWindows ? windowsOutlet(descriptor) : posixOutlet(reopened(descriptor)));
  return outlets.get(device)!;
}
