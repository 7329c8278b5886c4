import { EROFS } from '../abi/errno.js';
import type { ImageFile } from '../host/disk.js';
import { mediumOf } from '../media/medium.js';
import type { ImageBytes } from './options.js';

const PART = /^(.+)@(\d+(?:\.\d+)?)$/s;

/** Splits `disk.img@2`. */
export function splitPart(word: string): { name: string; part?: string } {
  const match = PART.exec(word);
  return match ? { name: match[1], part: match[2] } : { name: word };
}

/** Bytes that stand for an image file. As with a file, only a device writes to them. */
export function openImageBytes(image: ImageBytes, defaultName: string, writable: boolean): ImageFile {
  const { name, content } = 'content' in image ? image : { name: defaultName, content: image };
  const bytes = content instanceof Uint8Array ? content : new Uint8Array(content);
  return {
    ...splitPart(name),
    disk: {
      ...mediumOf(bytes),
      write(position, source) {
        if (!writable) throw EROFS;
        const target = bytes.subarray(position, position + source.length);
        target.set(source.subarray(0, target.length));
        return target.length;
      },
      sync() {},
      close() {},
    },
  };
}
