import type { ByteString } from '../../base/bytes.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { ENVIRON } from '../bridge/variable.js';

/** The address of the variable's value, or NULL. The routine must declare that it uses ENVIRON. */
export function findInEnvironment(guest: Guest, name: ByteString): number {
  const prefix = `${name.split('=')[0]}=`;
  for (let at = guest.get(ENVIRON), entry; (entry = guest.word(at)) !== NULL; at += 2) {
    if (guest.text(entry, prefix.length) === prefix) return entry + prefix.length;
  }
  return NULL;
}
