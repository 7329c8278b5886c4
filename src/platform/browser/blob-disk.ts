import { EIO, EROFS } from '../../abi/errno.js';
import type { ImageFile } from '../../host/disk.js';

/** Only a Worker has it. */
declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** Each read is a trip to another process, which costs about as much for one sector as for this many bytes. */
const BLOCK_SIZE = 128 * 1024;
const BLOCKS_KEPT = 128;

/** A file that the user chose, read on demand. `onFailure` is told if the browser can no longer read it. */
export function blobDisk(blob: Blob, onFailure: () => void): ImageFile['disk'] {
  /** The least recently used comes first. */
  const blocks = new Map<number, Uint8Array>();

  function load(start: number): Uint8Array {
    try {
      const part = blob.slice(start, start + BLOCK_SIZE);
      const bytes = new Uint8Array(new FileReaderSync().readAsArrayBuffer(part));
      if (bytes.length === part.size) return bytes;
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
    }
    onFailure();
    throw EIO;
  }

  function blockAt(start: number): Uint8Array {
    const block = blocks.get(start) ?? load(start);
    blocks.delete(start);
    blocks.set(start, block);
    if (blocks.size > BLOCKS_KEPT) blocks.delete(blocks.keys().next().value!);
    return block;
  }

  return {
    size: blob.size,
    read(position, target) {
      const count = Math.max(0, Math.min(target.length, blob.size - position));
      for (let done = 0; done < count;) {
        const offset = (position + done) % BLOCK_SIZE;
        const part = blockAt(position + done - offset).subarray(offset, offset + count - done);
        target.set(part, done);
        done += part.length;
      }
      return count;
    },
    write() {
      throw EROFS;
    },
    sync() {},
    close: () => blocks.clear(),
  };
}
