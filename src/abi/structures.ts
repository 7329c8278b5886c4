import { layout } from './layout.js';
import { MAX_NAME_LENGTH } from './limits.js';

export const STAT = layout({
  dev: 'ushort',
  ino: 'ushort',
  mode: 'ushort',
  links: 'ushort',
  uid: 'ushort',
  gid: 'ushort',
  rdev: 'ushort',
  size: 'long',
  atime: 'long',
  mtime: 'long',
  ctime: 'long',
});

export const DIRECTORY_ENTRY = layout({ ino: 'ushort', name: MAX_NAME_LENGTH });

export const UTIMBUF = layout({ atime: 'long', mtime: 'long' });

export const USTAT = layout({ freeBlocks: 'long', freeInodes: 'ushort', name: 6, pack: 6 });

export const FLOCK = layout({
  type: 'short',
  whence: 'short',
  start: 'long',
  length: 'long',
  pid: 'short',
  sysid: 'short',
});

export const TIMEB = layout({ time: 'long', milliseconds: 'ushort', timezone: 'short', daylight: 'short' });

export const TMS = layout({ user: 'long', system: 'long', childrenUser: 'long', childrenSystem: 'long' });

const SYSTEM_NAMES = { sysname: 9, nodename: 9, release: 9, version: 9 } as const;
const SYSTEM_NUMBERS = { origin: 'ushort', oem: 'ushort', serial: 'long' } as const;

export const UTSNAME = {
  xenix3: layout({ ...SYSTEM_NAMES, ...SYSTEM_NUMBERS }),
  systemV: layout({ ...SYSTEM_NAMES, machine: 9, reserved: 15, ...SYSTEM_NUMBERS }),
};

/** ptrace's segmented address. */
export const SADDR = layout({ selector: 'ushort', offset: 'long' });

export const ACCT = layout({
  flags: 'char',
  status: 'char',
  uid: 'ushort',
  gid: 'ushort',
  terminal: 'ushort',
  started: 'long',
  user: 'ushort',
  system: 'ushort',
  elapsed: 'ushort',
  memory: 'ushort',
  characters: 'ushort',
  blocks: 'ushort',
  command: 8,
});

const IPC_PERM = {
  uid: 'ushort',
  gid: 'ushort',
  creatorUid: 'ushort',
  creatorGid: 'ushort',
  mode: 'ushort',
  sequence: 'ushort',
  key: 'long',
} as const;

export const MSQID_DS = layout({
  ...IPC_PERM,
  first: 'ushort',
  last: 'ushort',
  bytes: 'ushort',
  messages: 'ushort',
  maxBytes: 'ushort',
  lastSender: 'ushort',
  lastReceiver: 'ushort',
  sent: 'long',
  received: 'long',
  changed: 'long',
});

export const SEMID_DS = layout({
  ...IPC_PERM,
  base: 'ushort',
  count: 'ushort',
  operated: 'long',
  changed: 'long',
});

export const SEMBUF = layout({ number: 'ushort', operation: 'short', flags: 'short' });

export const SHMID_DS = layout({
  ...IPC_PERM,
  size: 'ushort',
  table: 'ushort',
  lastUser: 'ushort',
  creator: 'ushort',
  attachments: 'ushort',
  residentAttachments: 'ushort',
  attached: 'long',
  detached: 'long',
  changed: 'long',
});

export const STATFS = layout({
  type: 'short',
  blockSize: 'long',
  fragmentSize: 'long',
  blocks: 'long',
  freeBlocks: 'long',
  inodes: 'long',
  freeInodes: 'long',
  name: 6,
  pack: 6,
});

/** What getdents puts before each name. */
export const DIRENT = layout({ ino: 'long', offset: 'long', length: 'ushort' });

export const TIMEVAL = layout({ seconds: 'long', microseconds: 'long' });

export const POLLFD = layout({ descriptor: 'short', events: 'ushort', returned: 'ushort' });
