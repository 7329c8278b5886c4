// The libraries before SCO 2.2's read only whole hours from TZ, multiply them in 16 bits, which overflows from 10
// on, and know only the summer time of the United States until 1986. There is no room in them for better code, so
// two instructions become traps.
import { toByteString } from '../../base/bytes.js';
import type { CodePatch } from '../program.js';
import { signedByte, trapInPlaceOf, word } from './shapes.js';

/** localtime comes before dysize in the module, and tzset after it. Neither is further away than this. */
const REACH = 1400;

/**
 * In tzset: a multiplication by 3600; then what is replaced, `cwd; mov [timezone], ax; mov [timezone+2], dx`; then
 * a test for the end of TZ, through SI or through a far pointer in the frame.
 */
const STORE_OFFSET =
  /(?<=\x10\x0e|\x10\x0e\xf7\xee|\x10\x0e\xf7\x6e.)\x99\xa3(..)\x89\x16..(?=\x80\x3c\x00|\xc4\x5e(.)\x26\x80\x3f\x00)/s;
/**
 * In localtime: what is replaced, `cmp word [daylight], 0`, and a jump if it is; the comparisons of dates; then
 * `add word [bp+n], 3600; adc word [bp+n+2], 0`.
 */
const TEST_FOR_SUMMER =
  /\x83\x3e(..)\x00(?=((?:\x74|\x75\x03\xe9).{20,80})\x81\x46(.)\x10\x0e\x83\x56.\x00)/s;
/** How far `daylight` is past `timezone`, with near pointers in `tzname` and with far. */
const DAYLIGHT_DISTANCES = [0x1c, 0x20];

/** Both traps of the module whose dysize is at `dysize`, or neither. */
export function findZoneCode(code: Uint8Array, dysize: number): CodePatch[] {
  const store = STORE_OFFSET.exec(toByteString(code.subarray(dysize, dysize + REACH)));
  const start = Math.max(dysize - REACH, 0);
  const test = store && TEST_FOR_SUMMER.exec(toByteString(code.subarray(start, dysize)));
  if (!test) return [];
  const [timezone, daylight] = [word(store[1]), word(test[1])];
  if (!DAYLIGHT_DISTANCES.includes(daylight - timezone)) return [];
  return [
    {
      routine: 'tzset',
      offset: dysize + store.index,
      bytes: trapInPlaceOf(store[0]),
      timezone,
      cursor: store[2] === undefined ? undefined : signedByte(store[2]),
    },
    {
      routine: 'localtime',
      offset: start + test.index,
      bytes: trapInPlaceOf(test[0]),
      daylight,
      standardTime: signedByte(test[3]),
      inSummer: start + test.index + test[0].length + test[2].length,
    },
  ];
}
