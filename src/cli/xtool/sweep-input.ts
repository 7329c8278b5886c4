import { fstatSync, readFileSync, readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { S_IFCHR, S_IFIFO, S_IFREG } from '../../abi/file-modes.js';
import { InputError } from '../../base/input-error.js';
import { blocking } from '../../platform/node/descriptors.js';
import { inputOf, type Input } from '../../sweep/streams.js';
import { newQuota, PagedContents } from '../../vfs/stores/memory/paged-contents.js';

const MAX_KEPT_BYTES = 2 ** 30;

/** Takes no more than a run asks for, so a pipe that is never read, or that never ends, holds nothing up. */
function keptStream(type: number): Input {
  const kept = new PagedContents(newQuota(Infinity, 0), undefined);
  let hasEnded = false;
  return {
    type,
    read(position, target) {
      if (position > MAX_KEPT_BYTES) throw new InputError('standard input is too long to keep for every run');
      while (!hasEnded && kept.size < position + target.length) {
        const piece = new Uint8Array(position + target.length - kept.size);
        const count = readSome(piece);
        if (count === 0) hasEnded = true;
        else kept.write(kept.size, piece.subarray(0, count));
      }
      return kept.read(position, target);
    },
  };
}

function readSome(target: Uint8Array): number {
  return blocking(() => {
    try {
      return readSync(0, target);
    } catch (error) {
      // Windows's word for the end of a pipe.
      if ((error as NodeJS.ErrnoException).code === 'EOF') return 0;
      throw error;
    }
  });
}

/** The command's standard input, for every run alike. A terminal stands as an empty one, and `onTyping` is told. */
export function standardInput(onTyping: () => void): Input {
  if (isatty(0)) return { type: S_IFCHR, read: () => (onTyping(), 0) };
  const status = fstatSync(0);
  if (status.isFile()) return inputOf(readFileSync(0), S_IFREG);
  return keptStream(status.isCharacterDevice() ? S_IFCHR : S_IFIFO);
}
