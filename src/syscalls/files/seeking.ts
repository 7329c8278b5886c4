import { EINVAL } from '../../abi/errno.js';
import { SEEK_CUR, SEEK_END, SEEK_SET } from '../../abi/flags.js';
import type { OpenFile } from '../../vfs/open-file.js';

export function sizeOf(file: OpenFile): number {
  return file.active.pipe?.length ?? file.channel?.size?.() ?? file.inode.attributes().size;
}

export function seekOrigin(file: OpenFile, whence: number): number {
  if (whence === SEEK_SET) return 0;
  if (whence === SEEK_CUR) return file.position;
  if (whence === SEEK_END) return sizeOf(file);
  throw EINVAL;
}
