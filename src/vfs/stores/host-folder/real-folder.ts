import { type ByteString, encodeUtf8 } from '../../../base/bytes.js';
import { InputError } from '../../../base/input-error.js';
import type { HostFiles } from '../../../host/files.js';
import { attempt } from '../host-helpers.js';

/** The path of a folder, free of symbolic links. */
export function realFolder(files: HostFiles, path: string): ByteString {
  const realPath = attempt(() => files.realPath(encodeUtf8(path)));
  if (realPath !== undefined && attempt(() => files.status(realPath))?.kind === 'directory') return realPath;
  throw new InputError(`${path} is not a folder that can be opened: check its name and permissions`);
}
