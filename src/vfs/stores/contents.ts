import type { Inode } from '../inode.js';

const COPY_SIZE = 0x10000;

/** The bytes of a regular file in a layered store. */
export interface Contents {
  readonly size: number;
  read(position: number, target: Uint8Array): number;
  write(position: number, source: Uint8Array): number;
  resize(size: number): void;
  /** Nobody has the file open any more. */
  rest(): void;
  /** The file is gone: gives back its space. */
  discard(): void;
}

/** Fills an empty file, leaving holes where there are only zeros. */
export function copyBytes(
  from: Pick<Contents, 'read'>,
  to: Pick<Contents, 'write' | 'resize'>,
  size: number,
): void {
  const buffer = new Uint8Array(Math.min(size, COPY_SIZE));
  for (let at = 0; at < size; at += COPY_SIZE) {
    const part = buffer.subarray(0, from.read(at, buffer.subarray(0, size - at)));
    if (part.every((byte) => byte === 0)) continue;
    for (let done = 0; done < part.length;) done += to.write(at + done, part.subarray(done));
  }
  to.resize(size);
}

export function copyFile(from: Inode, to: Inode): void {
  from.retain('read');
  try {
    to.retain('write');
    try {
      copyBytes(from, to, from.attributes().size);
    } finally {
      to.release();
    }
  } finally {
    from.release();
  }
}
