import { win32 } from 'node:path';
import { hostPathKind } from '../../platform/node/paths.js';
import { guestSpelling, withSlashes } from './drives.js';

/** How a shell's completion and Explorer begin a path. */
const PATH_START = /^(\.\.?|[a-z]:|\\\\[^\\]+\\[^\\]+)\\/i;

/** Undefined for a path that leads out of the current folder. */
function fromCurrentFolder(path: string): string | undefined {
  const relative = win32.relative('.', path);
  return win32.isAbsolute(relative) || /^\.\.(\\|$)/.test(relative)
    ? undefined
    : `./${withSlashes(relative)}`;
}

/** PROGRAM is looked for in the guest and then on the host, so this spelling has to suit both. */
export function programPath(word: string): string {
  return (/^([a-z]:[\\/]|\\\\)/i.test(word) && fromCurrentFolder(word)) || withSlashes(word);
}

/** A backslash is also XENIX's escape, as in the patterns `.\.` and `.\(a\)`, so the host's files decide. */
function isHostPath(word: string): boolean {
  // As Git's shell passes them.
  if (/^[a-z]:\/[^:]*$/i.test(word)) return isHostPath(word.replaceAll('/', '\\'));
  const name = word.replace(/\\$/, '').split('\\').at(-1)!;
  if (!word.includes('\\') || /[*?]|^\\(?!\\)|^\.?\\\.$/.test(word)) return false;
  if (!PATH_START.test(word))
    return /^[^\\]/.test(word) && !/^\.+$/.test(name) && hostPathKind(word) !== undefined;
  if (hostPathKind(word)) return true;
  const mayBeNewFile = /^[\p{L}\p{N}_]./u.test(name) || !word.startsWith('.');
  return mayBeNewFile && hostPathKind(win32.dirname(word)) === 'folder';
}

/** An argument as the guest must spell it if it is a path of the host's, and otherwise as it is. */
export function guestArgument(word: string): string {
  if (!isHostPath(word)) return word;
  return win32.isAbsolute(word) ? (fromCurrentFolder(word) ?? guestSpelling(word)) : withSlashes(word);
}

/** C:/work is one path, unless there is a folder C to mount at /work. */
export function mountOption(text: string): string {
  const lacksGuest = /^[a-z]:\/[^:]*(:r[ow])?$/i.test(text) && !hostPathKind(text[0]);
  return lacksGuest ? text.replaceAll('/', '\\') : text;
}
