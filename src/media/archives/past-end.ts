// What to say of the files beyond the end of an archive, and where to put them when they are salvaged.

import { isDirectory } from '../../abi/file-modes.js';
import { counted } from '../../base/counted.js';
import { MAX_DIRECTORY_DEPTH } from '../limits.js';
import { isZero, type Medium, type Report, SECTOR_SIZE, tryRead } from '../medium.js';
import { findNode } from '../merge.js';
import { DirectoryNode, type MediaNode } from '../nodes.js';
import { LOST_AND_FOUND, type Rescue } from '../rescue.js';
import { type Archive, type Listing, type Member, type Path, showPath } from './member.js';
import { SplitFiles } from './split-files.js';

/** The members to use: those past the end too, when salvaging. Says what it takes or leaves. */
export function chooseMembers(
  medium: Medium,
  { members, pastEnd }: Listing,
  report: Report,
  { salvage, note }: Rescue,
): readonly Member[] {
  if (!pastEnd || pastEnd.members.length === 0) return members;
  const { position, isStale } = pastEnd;
  const files = counted(pastEnd.members.length, 'file');
  const outcome = salvage ? 'salvaged' : 'left out; xtool extract --salvage reads on';
  if (isStale) {
    note?.(`past the end of the archive, from an earlier use of the floppy: ${files}, ${outcome}`);
  } else {
    const causes = 'zeroed sectors, joined archives or a reused floppy';
    report(`headers follow the end mark at byte ${position} (${causes}): ${files}, ${outcome}`);
    const last = members.at(-1);
    const before = last && last.size > 0 && tryRead(medium, position - SECTOR_SIZE, SECTOR_SIZE);
    if (before && isZero(before) && !last.contents)
      report(`${showPath(last.path)}: the zeros start within this file, so its end may be lost`);
  }
  if (!salvage) return members;
  pastEnd.problems.forEach((problem) => report(problem));
  return [...members, ...pastEnd.members];
}

/** What is deeper is left out of the tree, and is not worth the work of placing. */
const isShallow = ({ path }: Member): boolean => path.length <= MAX_DIRECTORY_DEPTH;

/** The names in use in a set of volumes. */
class Names {
  /** What each is a name of: a directory, a whole file, or the pieces of a split file, by its identity. */
  private readonly holders = new Map<string, string>();
  private readonly pieces = new Set<string>();

  constructor(private readonly trees: readonly MediaNode[]) {}

  add(member: Member): void {
    const { path, extent } = member;
    this.addDirectory(path.slice(0, -1));
    this.holders.set(path.join('/'), Names.holder(member));
    if (extent) this.pieces.add(Names.piece(member));
  }

  addDirectory(path: Path): void {
    for (let depth = 1; depth <= path.length; depth++)
      this.holders.set(path.slice(0, depth).join('/'), 'directory');
  }

  isFreeFor(member: Member): boolean {
    const { path } = member;
    for (let depth = 1; depth < path.length; depth++)
      if ((this.holderOf(path.slice(0, depth)) ?? 'directory') !== 'directory') return false;
    const holder = this.holderOf(path);
    if (holder === undefined) return true;
    return (
      member.extent !== undefined && holder === Names.holder(member) && !this.pieces.has(Names.piece(member))
    );
  }

  holderOf(path: Path): string | undefined {
    const known = path.length === 0 ? 'directory' : this.holders.get(path.join('/'));
    const node = known ? undefined : this.trees.map((tree) => findNode(tree, path)).findLast(Boolean);
    return known ?? (node && (node instanceof DirectoryNode ? 'directory' : 'file'));
  }

  private static holder(member: Member): string {
    if (isDirectory(member.mode)) return 'directory';
    return member.extent ? SplitFiles.identity(member) : 'file';
  }

  private static piece(member: Member): string {
    return `${member.extent!.number}/${SplitFiles.identity(member)}`;
  }
}

/**
 * A member that may be stale never hides a file of any volume. If its name is taken, it moves to
 * lost+found/copyN, where N counts the other versions of that file.
 */
export function setStaleAside(volumes: readonly (MediaNode | Archive)[]): readonly (MediaNode | Archive)[] {
  const archives = volumes.filter((volume) => 'members' in volume);
  if (!archives.some(({ members }) => members.some((member) => member.mayBeStale))) return volumes;
  const names = new Names(volumes.filter((volume): volume is MediaNode => !('members' in volume)));
  for (const { members } of archives)
    for (const member of members) if (!member.mayBeStale && isShallow(member)) names.add(member);
  let folder = LOST_AND_FOUND;
  while ((names.holderOf([folder]) ?? 'directory') !== 'directory') folder += '+';
  names.addDirectory([folder]);
  const copies = new Map<string, number>();

  const moveAside = (member: Member): Member => {
    const key = showPath(member.path);
    for (let copy = copies.get(key) ?? 1; ; copy++) {
      const moved = { ...member, path: [folder, `copy${copy}`, ...member.path] };
      copies.set(key, copy);
      if (names.isFreeFor(moved)) return moved;
    }
  };

  return volumes.map((volume) => {
    if (!('members' in volume)) return volume;
    const moves = new Map<string, Path>();
    const members = volume.members.flatMap((member) => {
      if (!member.mayBeStale || !isShallow(member)) return member;
      if (isDirectory(member.mode) && names.holderOf(member.path) === 'directory') return [];
      const linkTo = member.linkTo && (moves.get(showPath(member.linkTo)) ?? member.linkTo);
      const placed = names.isFreeFor(member) ? member : moveAside(member);
      names.add(placed);
      if (placed !== member) {
        moves.set(showPath(member.path), placed.path);
        volume.note?.(`${showPath(member.path)}: the name is taken, so this one is ${showPath(placed.path)}`);
      }
      return { ...placed, linkTo };
    });
    return { ...volume, members };
  });
}
