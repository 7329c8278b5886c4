import { TCGETA } from '../../abi/ioctls.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { TERMIO_SIZE } from '../../tty/termio.js';
import { FAILED } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';

export function* isTerminal(guest: Guest, descriptor: number): Sleeping<boolean> {
  return (yield* guest.call('ioctl', descriptor, TCGETA, new Uint8Array(TERMIO_SIZE))) !== FAILED;
}
