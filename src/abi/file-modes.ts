export const S_IFMT = 0o170000;
export const S_IFIFO = 0o010000;
export const S_IFCHR = 0o020000;
export const S_IFDIR = 0o040000;
/** A name file: a semaphore or a shared data segment, told apart by st_rdev. */
export const S_IFNAM = 0o050000;
export const S_IFBLK = 0o060000;
export const S_IFREG = 0o100000;
export const S_ISUID = 0o4000;
export const S_ISGID = 0o2000;
export const S_ISVTX = 0o1000;
/** Read, write and execute, for the owner, the group and others. */
export const ACCESS_BITS = 0o777;
/** All that chmod sets: the access bits, set-user-id, set-group-id and sticky. */
export const CHMOD_BITS = 0o7777;
export const ANY_EXECUTE_BIT = 0o111;
export const OWNER_READS_AND_WRITES = 0o600;

export const S_INSEM = 1;
export const S_INSHD = 2;

export function fileType(mode: number): number {
  return mode & S_IFMT;
}

export function isDirectory(mode: number): boolean {
  return fileType(mode) === S_IFDIR;
}

export function isRegular(mode: number): boolean {
  return fileType(mode) === S_IFREG;
}
