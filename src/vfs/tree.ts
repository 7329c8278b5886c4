import type { ByteString } from '../base/bytes.js';
import type { Attributes } from './inode.js';

/** A file in an image or archive, which is never written. Hard links are one object under several names. */
export interface TreeNode {
  readonly attributes: Attributes;
  /** Short only at the end of the file. Throws EIO where the medium is damaged. */
  read(position: number, target: Uint8Array): number;
  /** A directory's files, without "." and "..", and free of loops. An archive's names may pass 14 bytes. */
  children(): ReadonlyMap<ByteString, TreeNode>;
}
