import { offsetOf, type Address } from '../../abi/address.js';
import { EAGAIN, EBADF, EDEADLOCK, EFAULT, EINTR, EINVAL, EMFILE, ENOLCK, ENOTTY } from '../../abi/errno.js';
import {
  DUP2_FLAG,
  F_DUPFD,
  F_GETFD,
  F_GETFL,
  F_GETLK,
  F_SETFD,
  F_SETFL,
  F_SETLK,
  F_SETLKW,
  O_RDONLY,
  O_RDWR,
  O_WRONLY,
} from '../../abi/flags.js';
import { MAX_DESCRIPTORS } from '../../abi/limits.js';
import { viewOf } from '../../base/bytes.js';
import type { IoctlRequest } from '../../base/channel.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Process } from '../../process/process.js';
import { TIOCGETP, TIOCSETP } from '../../tty/terminal-ioctls.js';
import { STATUS_FLAGS, type OpenFile } from '../../vfs/open-file.js';
import { choice, descriptor, hexadecimal, int, intOrPointer, pointer } from '../arguments.js';
import { syscall } from '../declaration.js';
import { controlLock } from '../region-locking.js';

export const close = syscall({
  number: 6,
  args: { file: int },
  errors: [EBADF],
  run: (caller, { file }) => caller.files.close(file),
});

export const dup = syscall({
  number: 41,
  serves: ['dup2'],
  args: {
    from: { ...int, show: (_, raw) => raw & ~DUP2_FLAG } as typeof int,
    to: { ...int, show: (_, raw, [from]) => (from & DUP2_FLAG ? raw : '') } as typeof int,
  },
  errors: [EBADF, EMFILE],
  run({ files }, { from, to }) {
    const file = files.get(from & ~DUP2_FLAG);
    if (!(from & DUP2_FLAG)) return files.share(files.lowestFree(), file);
    if (to < 0 || to >= MAX_DESCRIPTORS) throw EBADF;
    if (to === (from & ~DUP2_FLAG)) return to;
    if (files.find(to)) files.close(to);
    return files.share(to, file);
  },
});

export const fcntl = syscall({
  number: 62,
  args: {
    file: int,
    command: choice({ F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK, F_SETLKW }),
    argument: intOrPointer,
  },
  errors: [EBADF, EMFILE, EINVAL, EAGAIN, EDEADLOCK, ENOLCK, EINTR, EFAULT],
  run(caller, { file: number, command, argument }) {
    const { files } = caller;
    const file = files.get(number);
    const value = offsetOf(argument);
    switch (command) {
      case F_DUPFD:
        if (value >= MAX_DESCRIPTORS) throw EINVAL;
        return files.share(files.lowestFree(value), file);
      case F_GETFD:
        return Number(files.closesOnExec(number));
      case F_SETFD:
        return files.setCloseOnExec(number, (value & 1) === 1);
      case F_GETFL:
        return file.status | (!file.access.writes ? O_RDONLY : file.access.reads ? O_RDWR : O_WRONLY);
      case F_SETFL:
        file.status = value & STATUS_FLAGS;
        return 0;
      case F_GETLK:
      case F_SETLK:
      case F_SETLKW:
        return controlLock(caller, file, command, argument);
      default:
        throw EINVAL;
    }
  },
});

function* controlDevice(
  caller: Process,
  { channel }: OpenFile,
  command: number,
  argument: Address,
): Sleeping<number> {
  if (!channel?.ioctl) throw ENOTTY;
  const request: IoctlRequest = {
    command,
    value: offsetOf(argument),
    memory: (size, access) => viewOf(caller.memory.bytes(argument, size, access)),
  };
  for (;;) {
    const answer = channel.ioctl(request);
    if (typeof answer === 'number') return answer;
    yield answer;
  }
}

const FIOCLEX = 0x6601;
const FIONCLEX = 0x6602;

export const ioctl = syscall({
  number: 54,
  args: { file: int, command: hexadecimal, argument: intOrPointer },
  errors: [EBADF, ENOTTY, EINVAL, EFAULT],
  run(caller, { file: number, command, argument }) {
    const file = caller.files.get(number);
    if (command === FIOCLEX || command === FIONCLEX)
      return caller.files.setCloseOnExec(number, command === FIOCLEX);
    return controlDevice(caller, file, command, argument);
  },
});

export const stty = syscall({
  number: 31,
  args: { file: descriptor(), modes: pointer },
  errors: [EBADF, ENOTTY, EFAULT],
  run: (caller, { file, modes }) => controlDevice(caller, file, TIOCSETP, modes),
});

export const gtty = syscall({
  number: 32,
  args: { file: descriptor(), modes: pointer },
  errors: [EBADF, ENOTTY, EFAULT],
  run: (caller, { file, modes }) => controlDevice(caller, file, TIOCGETP, modes),
});
