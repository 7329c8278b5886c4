import { layout } from './layout.js';

/** A record of /etc/utmp. XENIX 3 keeps each terminal's at the place of its line in /etc/ttys, counted from 1. */
export const UTMP = {
  xenix3: layout({ line: 8, user: 8, time: 'long' }),
  systemV: layout({
    user: 8,
    id: 4,
    line: 12,
    pid: 'short',
    type: 'short',
    signal: 'short',
    code: 'short',
    time: 'long',
  }),
};

/** Of the types that System V's records have. */
export const BOOT_TIME = 2;
export const USER_PROCESS = 7;

/** A line of /etc/ttys has two flag characters before the terminal's name. */
export const TTYS_NAME_START = 2;

/** A record of /etc/mnttab. The device is named without "/dev/". */
export const MNTTAB = layout({ device: 15, directory: 128, readOnly: 'short', time: 'long' });
