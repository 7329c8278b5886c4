import { type ByteString, cString, toByteString } from '../../base/bytes.js';
import { MEBIBYTE } from '../limits.js';
import { type Medium, tryRead } from '../medium.js';

/** Enough for the extended attributes of macOS, resource forks among them. */
const MAX_EXTENDED_HEADER = 32 * MEBIBYTE;
const KEPT = /^(path|linkpath|size|mtime|uid|gid|GNU\.sparse\.\w+)$/;
/** The first of GNU's sparse formats repeats these two, where the next has one list. */
const SPARSE_PAIR = /^GNU\.sparse\.(offset|numbytes)$/;

/** A record is "LENGTH KEY=VALUE\n", and only its length tells where it ends: a value may hold anything. */
function addPaxRecords(data: ByteString, extended: Map<string, ByteString>): boolean {
  const opening = /(\d+) ([^=]+)=/y;
  const pairs: ByteString[] = [];
  for (let at = 0; at < data.length && data[at] !== '\0';) {
    opening.lastIndex = at;
    const [, length, key] = opening.exec(data) ?? [];
    at += Number(length);
    if (!key || at <= opening.lastIndex || data[at - 1] !== '\n') return false;
    if (!KEPT.test(key)) continue;
    const [value] = data.slice(opening.lastIndex, at - 1).split('\0', 1);
    if (SPARSE_PAIR.test(key)) pairs.push(value);
    else if (value !== '') extended.set(key, value);
  }
  if (pairs.length > 0) extended.set('GNU.sparse.map', pairs.join());
  return true;
}

/** Adds what a long name from GNU tar, or a POSIX extended header, says. False if it cannot all be read. */
export function readExtended(
  medium: Medium,
  { type, position, size }: { type: string; position: number; size: number },
  extended: Map<string, ByteString>,
): boolean {
  if (!/[LKxX]/.test(type)) return true;
  const data = size <= MAX_EXTENDED_HEADER && tryRead(medium, position, size);
  if (!data) return false;
  if (/x/i.test(type)) return addPaxRecords(toByteString(data), extended);
  extended.set(type === 'L' ? 'path' : 'linkpath', cString(data));
  return true;
}
