import { dirname, resolve } from 'node:path';
import { type ByteString, decodeUtf8, encodeUtf8, printable } from '../../base/bytes.js';
import { hostPathKind } from '../../platform/node/paths.js';
import type { Mount } from '../../system/options.js';
import type { Inode } from '../../vfs/inode.js';
import type { MissingPathListener } from '../../vfs/path-walk.js';

/** Programs look here for XENIX's own files, and the host's would not do. */
const SYSTEM_PATH = /^\/(bin|dev|etc|lib|proc|sbin|sys|usr)(\/|$)/;

function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(`${folder}/`);
}

/** Says once, of a path that exists only on the host, which --mount would show it to the guest. */
export function mountHinter(
  start: { readonly cwd: string; readonly inode: Inode },
  home: ByteString,
  mounts: readonly Mount[],
  command: readonly string[],
  warn: (message: string) => void,
): MissingPathListener {
  let hasSaid = false;
  return (missing, from) => {
    const typed = decodeUtf8(missing);
    if (hasSaid || (!typed.startsWith('/') && from.directory !== start.inode)) return;
    const path = resolve(decodeUtf8(home), start.cwd, typed);
    if ([decodeUtf8(home), ...mounts.map(({ guest }) => guest)].some((top) => isWithin(path, top))) return;
    if (SYSTEM_PATH.test(path) && !command.slice(1).includes(typed)) return;
    const kind = hostPathKind(path);
    const folder = kind === 'folder' ? path : dirname(path);
    if (!kind || folder === '/') return;
    hasSaid = true;
    const [shown, host] = [path, folder].map((text) => printable(encodeUtf8(text)));
    const guest = SYSTEM_PATH.test(folder) && dirname(folder) === '/' ? `/host${host}` : host;
    warn(`${shown} is on the host, where the guest cannot see it; --mount ${host}:${guest} would show it`);
  };
}
