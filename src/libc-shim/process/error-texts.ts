import type { Errno } from '../../abi/errno.js';

/** Where the library's words are not those of xrun's own messages. */
const WORDING: Readonly<Record<string, string>> = {
  E2BIG: 'Arg list too long',
  ECHILD: 'No children',
  EAGAIN: 'No more processes',
  ENOMEM: 'Not enough core',
  EBUSY: 'Device busy',
  ENOTTY: 'Not a typewriter',
  EDOM: 'Argument too large',
  EUCLEAN: 'Structure needs cleaning',
};

/** As perror prints it. */
export function errorText({ name, message }: Errno): string {
  return WORDING[name] ?? message;
}
