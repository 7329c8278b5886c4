import { EINVAL, EPERM } from '../../abi/errno.js';
import { INIT_PID } from '../../process/kernel.js';
import type { Process } from '../../process/process.js';
import { int, unsigned } from '../dispatch/arguments.js';
import { syscall } from '../dispatch/declaration.js';
import { pair, pairResult } from '../dispatch/results.js';

export const getpid = syscall({
  number: 20,
  serves: ['getppid'],
  result: pairResult('parent'),
  run: ({ pid, parent }) => pair(pid, parent?.pid ?? INIT_PID),
});

export const getuid = syscall({
  number: 24,
  serves: ['geteuid'],
  result: pairResult('effective'),
  run: ({ realUid, uid }) => pair(realUid, uid),
});

export const getgid = syscall({
  number: 47,
  serves: ['getegid'],
  result: pairResult('effective'),
  run: ({ realGid, gid }) => pair(realGid, gid),
});

const ID_LIMIT = 60_000;

/** Answers whether the real and saved ids change as well as the effective one. */
function mayBecome(caller: Process, id: number, real: number, saved: number): boolean {
  if (id >= ID_LIMIT) throw EINVAL;
  if (caller.uid !== 0 && (id === real || (id === saved && caller.isSystemV))) return false;
  caller.requireSuperUser();
  return true;
}

export const setuid = syscall({
  number: 23,
  args: { uid: unsigned },
  errors: [EPERM, EINVAL],
  run(caller, { uid }) {
    if (mayBecome(caller, uid, caller.realUid, caller.savedUid)) caller.realUid = caller.savedUid = uid;
    caller.uid = uid;
  },
});

export const setgid = syscall({
  number: 46,
  args: { gid: unsigned },
  errors: [EPERM, EINVAL],
  run(caller, { gid }) {
    if (mayBecome(caller, gid, caller.realGid, caller.savedGid)) caller.realGid = caller.savedGid = gid;
    caller.gid = gid;
  },
});

export const setpgrp = syscall({
  number: 39,
  serves: ['getpgrp'],
  args: { set: int },
  run(caller, { set }) {
    if (set !== 0 && caller.group !== caller.pid) {
      caller.terminal = undefined;
      caller.group = caller.pid;
    }
    return caller.group;
  },
});
