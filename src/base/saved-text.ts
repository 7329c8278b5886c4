import { encodeUtf8, toByteString, type ByteString } from './bytes.js';

const SAMPLE_SIZE = 64;

/** Without a byte-order mark, UTF-16 shows as ASCII with a NUL beside each character. */
function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const sample = toByteString(bytes.subarray(0, SAMPLE_SIZE));
  if (/^\xff\xfe|^(?:[\t-~]\0){8}/.test(sample)) return 'utf-16le';
  return /^\xfe\xff|^(?:\0[\t-~]){8}/.test(sample) ? 'utf-16be' : undefined;
}

/**
 * Text as XENIX would have it, from a file that another system saved: UTF-16 becomes UTF-8, a byte-order mark and
 * final Ctrl-Zs go, and lines end in a newline alone. A return in a file whose first line has none is meant, and stays.
 */
export function asUnixText(bytes: Uint8Array): ByteString {
  const order = utf16Order(bytes);
  const decoded = order ? encodeUtf8(new TextDecoder(order).decode(bytes)) : toByteString(bytes);
  const start = decoded.startsWith('\xef\xbb\xbf') ? 3 : 0;
  let end = decoded.length;
  // Binary data after a script may end in any byte.
  if (!decoded.includes('\0')) while (decoded[end - 1] === '\x1a') end--;
  const text = decoded.slice(start, end);
  if (!text.includes('\n')) return text.replaceAll('\r', '\n');
  return text[text.indexOf('\n') - 1] === '\r' ? text.replace(/\r{1,2}(?:\n|$)/g, '\n') : text;
}
