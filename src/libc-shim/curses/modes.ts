import type { Sleeping } from '../../base/wait-queue.js';
import { TIOCGETP, TIOCSETP } from '../../abi/ioctls.js';
import { FAILED } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { SPEED } from '../termcap/state.js';
import type { Variable } from '../bridge/variable.js';
import { setFlag, STATE } from './state.js';

/** Flags of struct sgttyb. */
export const MODE = { cbreak: 0o2, lowerCase: 0o4, echo: 0o10, newline: 0o20, raw: 0o40, expandTabs: 0o6000 };
const SGTTY = { outputSpeed: 1, flags: 4 };

export function control(guest: Guest, command: number, settings: Variable): Sleeping<number> {
  return guest.call('ioctl', guest.get(STATE.descriptor), command, guest.addressOf(settings));
}

function presentFlags(guest: Guest): number {
  return guest.word(guest.addressOf(STATE.modes) + SGTTY.flags);
}

export function changeModes(guest: Guest, added: number, removed: number): Sleeping<number> {
  guest.setWord(guest.addressOf(STATE.modes) + SGTTY.flags, (presentFlags(guest) & ~removed) | added);
  return control(guest, TIOCSETP, STATE.modes);
}

export function* saveModes(guest: Guest): Sleeping<boolean> {
  const isTerminal = (yield* control(guest, TIOCGETP, STATE.modes)) !== FAILED;
  guest.set(STATE.savedFlags, presentFlags(guest));
  return isTerminal;
}

export function restoreModes(guest: Guest): Sleeping<number> {
  return changeModes(guest, guest.get(STATE.savedFlags), 0xffff);
}

export function* learnModes(guest: Guest): Sleeping<void> {
  if (!(yield* saveModes(guest))) return;
  const flags = presentFlags(guest);
  guest.set(SPEED, guest.byte(guest.addressOf(STATE.modes) + SGTTY.outputSpeed));
  setFlag(guest, STATE.isUpperCase, (flags & MODE.lowerCase) !== 0);
  setFlag(guest, STATE.hasTabs, (flags & MODE.expandTabs) === 0);
  setFlag(guest, STATE.keepsColumn, (flags & MODE.newline) === 0);
  yield* changeModes(guest, 0, MODE.expandTabs);
}
