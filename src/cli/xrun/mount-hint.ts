import { posix } from 'node:path';
import { type ByteString, decodeUtf8, encodeUtf8, printable } from '../../base/bytes.js';
import { hostPathKind } from '../../platform/node/paths.js';
import type { Mount } from '../../system/options.js';
import type { Inode } from '../../vfs/inode.js';
import type { MissingPathListener } from '../../vfs/path-walk.js';
import { hostSpelling } from '../windows/drives.js';

/** Programs look here for XENIX's own files, and the host's would not do. */
const SYSTEM_PATH = /^\/(bin|dev|etc|lib|proc|sbin|sys|usr)(\/|$)/;
const ON_WINDOWS = process.platform === 'win32';

const onHost = (path: string): string | undefined => (ON_WINDOWS ? hostSpelling(path) : path);

/** The hint is there to be pasted, so only what a terminal would act on is escaped. */
const harmless = (text: string): string =>
  text.replace(/\p{C}/gu, (control) => printable(encodeUtf8(control)));

export function asShellWord(text: string): string {
  if (ON_WINDOWS) return /[^\p{L}\w/\\:.~-]/u.test(text) ? `"${text}"` : text;
  return /[^\p{L}\w/:.~-]/u.test(text) ? `'${text.replaceAll("'", "'\\''")}'` : text;
}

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
    const path = posix.resolve(decodeUtf8(home), start.cwd, typed);
    if ([decodeUtf8(home), ...mounts.map(({ guest }) => guest)].some((top) => isWithin(path, top))) return;
    if (SYSTEM_PATH.test(path) && !command.slice(1).includes(typed)) return;
    const file = onHost(path);
    const kind = file && hostPathKind(file);
    const folder = kind === 'folder' ? path : posix.dirname(path);
    if (!kind || folder === '/') return;
    hasSaid = true;
    const guest = SYSTEM_PATH.test(folder) && posix.dirname(folder) === '/' ? `/host${folder}` : folder;
    const [shown, mount] = [file, asShellWord(`${onHost(folder)}:${guest}`)].map(harmless);
    warn(`${shown} is on the host, where the guest cannot see it; --mount ${mount} would show it`);
  };
}
