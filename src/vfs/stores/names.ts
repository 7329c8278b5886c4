import { MAX_NAME_LENGTH } from '../../abi/limits.js';
import { type ByteString, isUtf8 } from '../../base/bytes.js';
import { fnv } from '../../base/fnv.js';

const TAG_LENGTH = 4;
const TAG_RADIX = 36;
const SHORT_SUFFIX = /\.[^.]{1,3}$/;
const NOT_ONE_NAME = /^$|[/\0]/;
const ALIAS_TAG = /~[0-9a-z]{4}/;

export const DOTS = ['.', '..'] as const;

export function isDots(name: ByteString): boolean {
  return name === '.' || name === '..';
}

export function isOneName(name: ByteString): boolean {
  return !NOT_ONE_NAME.test(name);
}

export function isLong(name: ByteString): boolean {
  return name.length > MAX_NAME_LENGTH;
}

export function cutName(name: ByteString): ByteString {
  return isLong(name) ? name.slice(0, MAX_NAME_LENGTH) : name;
}

export function looksLikeAlias(name: ByteString): boolean {
  return name.length === MAX_NAME_LENGTH && ALIAS_TAG.test(name);
}

/** A 14-byte name for a longer one, the same in every run. It keeps a short suffix, which cc and make go by. */
export function aliasFor(name: ByteString, isTaken: (alias: ByteString) => boolean): ByteString {
  let hash = fnv(name);
  const suffix = SHORT_SUFFIX.exec(name)?.[0] ?? '';
  const stem = name.slice(0, MAX_NAME_LENGTH - suffix.length - TAG_LENGTH - 1);
  for (; ; hash++) {
    const tag = (hash % TAG_RADIX ** TAG_LENGTH).toString(TAG_RADIX).padStart(TAG_LENGTH, '0');
    const alias = `${stem}~${tag}${suffix}`;
    if (!isTaken(alias)) return alias;
  }
}

/** As `cutName`, but never inside a UTF-8 character, which a host may refuse and its user could not read. */
export function cutAtCharacter(name: ByteString): ByteString {
  let cut = cutName(name);
  if (isUtf8(name)) while (!isUtf8(cut)) cut = cut.slice(0, -1);
  return cut;
}
