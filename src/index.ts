import { createSystemOn, type XenixSystem } from './api/system.js';
import { nodeHost } from './platform/node/host.js';
import type { SystemOptions } from './system/options.js';

export function createSystem(options: SystemOptions = {}): Promise<XenixSystem> {
  return createSystemOn(nodeHost, options);
}

export type { GuestProcessOptions, MemoryModel, XenixSystem } from './api/system.js';
export { BAD_ADDRESS, type Pointer } from './api/marshalling.js';
export type { GuestFiles, Stat } from './api/guest-files.js';
export type { GuestProcess } from './api/process/guest-process.js';
export type { FileOptions, Files, ImageBytes, SystemOptions } from './system/options.js';
export type { SignalName } from './abi/signals.js';
export type { ErrnoName, Outcome } from './api/outcome.js';
export type { GuestTerminal, RunOptions, RunResult, TraceEvent } from './api/running.js';
export type { SweepOptions } from './api/sweeping.js';
export type { SweepFailure, SweepPlace, SweepResult } from './sweep/result.js';
export type { XenixVersion } from './loader/program.js';

export {
  O_RDONLY,
  O_WRONLY,
  O_RDWR,
  O_NDELAY,
  O_APPEND,
  O_SYNC,
  O_CREAT,
  O_TRUNC,
  O_EXCL,
  R_OK,
  W_OK,
  X_OK,
  F_OK,
  SEEK_SET,
  SEEK_CUR,
  SEEK_END,
  F_DUPFD,
  F_GETFD,
  F_SETFD,
  F_GETFL,
  F_SETFL,
  F_GETLK,
  F_SETLK,
  F_SETLKW,
  F_UNLCK,
  F_WRLCK,
  F_RDLCK,
  LK_UNLCK,
  LK_LOCK,
  LK_NBLCK,
  LK_RLCK,
  LK_NBRLCK,
  LK_TESTLK,
  F_ULOCK,
  F_LOCK,
  F_TLOCK,
  F_TEST,
  SD_RDONLY,
  SD_WRITE,
  SD_CREAT,
  SD_UNLOCK,
  SD_NOWAIT,
  BR_ARGSEG,
  BR_NEWSEG,
  BR_IMPSEG,
  BR_FREESEG,
  BR_HUGE,
  UL_GFILLIM,
  UL_SFILLIM,
  UL_GMEMLIM,
  UL_GDESLIM,
  UL_GTXTOFF,
  UNLOCK,
  PROCLOCK,
  TXTLOCK,
  DATLOCK,
  PRHUGEX,
  PRNORMEX,
  A_REBOOT,
  A_SHUTDOWN,
  A_REMOUNT,
  A_SETCONFIG,
  IPC_PRIVATE,
  IPC_CREAT,
  IPC_EXCL,
  IPC_NOWAIT,
  IPC_RMID,
  IPC_SET,
  IPC_STAT,
  MSG_NOERROR,
  SEM_UNDO,
  GETNCNT,
  GETPID,
  GETVAL,
  GETALL,
  GETZCNT,
  SETVAL,
  SETALL,
  POLLIN,
  POLLPRI,
  POLLOUT,
  POLLNVAL,
  SHM_RDONLY,
  SHM_RND,
} from './abi/flags.js';
export {
  S_IFMT,
  S_IFIFO,
  S_IFCHR,
  S_IFDIR,
  S_IFNAM,
  S_IFBLK,
  S_IFREG,
  S_ISUID,
  S_ISGID,
  S_ISVTX,
  S_INSEM,
  S_INSHD,
} from './abi/file-modes.js';
