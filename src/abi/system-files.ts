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

// The types that System V's records have.
export const EMPTY = 0;
export const RUN_LEVEL = 1;
export const BOOT_TIME = 2;
export const OLD_TIME = 3;
export const NEW_TIME = 4;
export const INIT_PROCESS = 5;
export const LOGIN_PROCESS = 6;
export const USER_PROCESS = 7;
export const DEAD_PROCESS = 8;
export const ACCOUNTING = 9;

/** A line of /etc/ttys has two flag characters before the terminal's name. */
export const TTYS_NAME_START = 2;

/** A record of /etc/mnttab. The device is named without "/dev/". */
export const MNTTAB = layout({ device: 15, directory: 128, readOnly: 'short', time: 'long' });
