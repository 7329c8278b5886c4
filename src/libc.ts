/** `xrun/libc`: the routines of XENIX's C library that need no running program. See docs/c-library.md. */
export { parseZone, type Zone } from './abi/time-zone.js';
export { asctime, gmtime, localtime } from './libc-shim/time/calendar.js';
export type { BrokenDownTime } from './libc-shim/time/calendar.js';
export { ecvt, fcvt, gcvt } from './libc-shim/numbers/decimal.js';
export type { Decimal } from './libc-shim/numbers/decimal.js';
export { sprintf } from './libc-shim/stdio/format.js';
export { a64l, atof, atoi, atol, l3tol, l64a, ltol3, randomSequence } from './libc-shim/numbers/numbers.js';
export { readDbm } from './libc-shim/dbm/pages.js';
