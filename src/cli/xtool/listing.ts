import {
  fileType,
  S_IFBLK,
  S_IFCHR,
  S_IFDIR,
  S_IFIFO,
  S_IFNAM,
  S_IFREG,
  S_INSEM,
  S_ISGID,
  S_ISUID,
  S_ISVTX,
} from '../../abi/file-modes.js';
import { printable } from '../../base/bytes.js';
import type { Found } from '../../media/walk.js';
import type { Attributes } from '../../vfs/inode.js';

const KINDS: Record<number, { letter: string; name: string }> = {
  [S_IFREG]: { letter: '-', name: 'file' },
  [S_IFDIR]: { letter: 'd', name: 'directory' },
  [S_IFCHR]: { letter: 'c', name: 'character device' },
  [S_IFBLK]: { letter: 'b', name: 'block device' },
  [S_IFIFO]: { letter: 'p', name: 'named pipe' },
};

export function kindOf({ mode, rdev }: Attributes): { letter: string; name: string } {
  if (fileType(mode) !== S_IFNAM) return KINDS[fileType(mode)];
  return rdev === S_INSEM ? { letter: 's', name: 'semaphore' } : { letter: 'm', name: 'shared data' };
}

function deviceOf({ mode, rdev }: Attributes): { major: number; minor: number } | undefined {
  return fileType(mode) === S_IFCHR || fileType(mode) === S_IFBLK
    ? { major: rdev >> 8, minor: rdev & 0xff }
    : undefined;
}

function permissions(mode: number): string {
  const triple = (bits: number, special: number, marks: string): string =>
    (bits & 4 ? 'r' : '-') + (bits & 2 ? 'w' : '-') + (mode & special ? marks : '-x')[bits & 1];
  return triple(mode >> 6, S_ISUID, 'Ss') + triple(mode >> 3, S_ISGID, 'Ss') + triple(mode, S_ISVTX, 'Tt');
}

function isoTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000', '');
}

export function longLine({ path, node, linkOf }: Found): string {
  const { attributes } = node;
  const { mode, links, uid, gid, size, mtime } = attributes;
  const device = deviceOf(attributes);
  return [
    kindOf(attributes).letter + permissions(mode),
    ...[links, uid, gid].map((number) => String(number).padStart(3)),
    (device ? `${device.major}, ${device.minor}` : String(size)).padStart(9),
    isoTime(mtime).replace(/T(.....).*/, ' $1'),
    printable(path) + (linkOf === undefined ? '' : ` linked to ${printable(linkOf)}`),
  ].join(' ');
}

export function jsonEntry({ path, node, linkOf }: Found): object {
  const { attributes } = node;
  const { mode, links, uid, gid, size, mtime } = attributes;
  return {
    path,
    type: kindOf(attributes).name,
    mode: (mode & 0o7777).toString(8).padStart(4, '0'),
    links,
    uid,
    gid,
    size,
    mtime: isoTime(mtime),
    ...deviceOf(attributes),
    linkOf,
    damaged: node.isIntact() ? undefined : true,
  };
}
