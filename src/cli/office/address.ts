import { createHash } from 'node:crypto';
import { connect, type Socket } from 'node:net';
import { resolve } from 'node:path';
import { InputError } from '../../base/input-error.js';

const PIPES = '\\\\.\\pipe\\';
const NAMED_PIPE = /^[\\/]{2}[.?][\\/]pipe[\\/](?=.)/i;
/** Node cuts a longer path in silence, and so would use another file. */
const MAX_PATH_BYTES = process.platform === 'linux' ? 107 : 103;

/** What Node is to be given for the SOCKET that the user typed after `option`. */
export function socketAddress(option: string, typed: string): string {
  if (typed === '') throw new InputError(`--${option} needs a value: --${option} SOCKET`);
  if (process.platform === 'win32') {
    if (NAMED_PIPE.test(typed)) return typed.replace(NAMED_PIPE, PIPES);
    // A path stands for a pipe, so that one command line serves on every host.
    return `${PIPES}xrun-${createHash('sha256').update(resolve(typed).toLowerCase()).digest('hex')}`;
  }
  // Node takes a number for a TCP port.
  const path = Number.isNaN(Number(typed)) ? typed : `./${typed}`;
  const length = Buffer.byteLength(path);
  if (length > MAX_PATH_BYTES)
    throw new InputError(
      `${typed}: a socket's path may have ${MAX_PATH_BYTES} bytes, and this has ${length}; use a shorter or a relative one`,
    );
  return path;
}

export function connectTo(path: string): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = connect({ path }, () => resolve(socket)).once('error', reject);
  });
}
