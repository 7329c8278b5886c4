import type { LineSettings } from '../../host/serial.js';
import { CBAUD, CS8, CSTOPB, CTSFLOW, PARENB, PARODD, RTSFLOW } from '../termio.js';
import type { Modes } from '../termio.js';

const SPEEDS = [0, 50, 75, 110, 134, 150, 200, 300, 600, 1200, 1800, 2400, 4800, 9600, 19200, 38400];
const DATA_BITS = [5, 6, 7, 8] as const;
const SIZE_SHIFT = 4;

/** A speed of 0 asks for a hang-up. */
export function settingsOf({ control }: Modes): LineSettings {
  return {
    speed: SPEEDS[control & CBAUD],
    dataBits: DATA_BITS[(control & CS8) >> SIZE_SHIFT],
    parity: !(control & PARENB) ? 'none' : control & PARODD ? 'odd' : 'even',
    stopBits: control & CSTOPB ? 2 : 1,
    hardwareFlow: (control & (CTSFLOW | RTSFLOW)) !== 0,
  };
}
