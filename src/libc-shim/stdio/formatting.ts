import type { ByteString } from '../../base/bytes.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { format } from './format.js';

/** What printf would write, for the arguments that start at `list`. */
export function formatFrom(guest: Guest, template: ByteString, list: number): ByteString {
  let end = list;
  const next = (size: number): number => (end += size) - size;
  return format(template, {
    int: () => guest.int(next(2)),
    long: () => guest.long(next(4)),
    double: () => guest.double(next(8)),
    text(limit) {
      const address = guest.word(next(2));
      return address === NULL ? '(null)'.slice(0, limit) : guest.text(address, limit);
    },
  });
}
