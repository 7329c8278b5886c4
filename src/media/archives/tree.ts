// tar.ts and cpio.ts each read an archive into a list of Members (member.ts), without their data. This file builds a
// tree from the lists of a whole set of volumes, since a link may name a file on another volume, and one file may be
// split over several (split-files.ts).

import { isDirectory, isRegular, S_IFDIR } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Attributes } from '../../vfs/inode.js';
import { Allowance, MAX_ARCHIVE_FILES, MAX_DIRECTORY_DEPTH, tooManyFiles } from '../limits.js';
import type { Report } from '../medium.js';
import { findNode, mergeLayers } from '../merge.js';
import {
  type Contents,
  contentsOf,
  DirectoryNode,
  directoryShape,
  FileNode,
  type MediaNode,
} from '../nodes.js';
import { isCompressed, uncompress } from '../wrappers/compress.js';
import { type Archive, type Member, type Path, showPath } from './member.js';
import { setStaleAside } from './past-end.js';
import { SplitFiles } from './split-files.js';

/** A size is a signed long to XENIX. */
const MAX_SIZE = 2 ** 31 - 1;

function attributesOf({ mode, uid, gid, rdev, mtime }: Member): Omit<Attributes, 'size'> {
  return { mode, uid, gid, rdev, links: 0, atime: mtime, mtime, ctime: mtime };
}

function storedContents({ medium }: Archive, member: Member): Contents {
  if (!isRegular(member.mode) || member.linkTo) return contentsOf(medium, member.position, 0);
  return member.contents ?? contentsOf(medium, member.position, member.size);
}

class ArchiveDirectory extends DirectoryNode {
  readonly entries = new Map<ByteString, MediaNode>();

  /** An implied directory takes its time from the first member within it. */
  constructor(
    public member: Member | undefined,
    public implied: boolean,
  ) {
    super();
  }

  get attributes(): Attributes {
    const mtime = this.member?.mtime ?? 0;
    const own =
      this.member && !this.implied
        ? attributesOf(this.member)
        : { mode: S_IFDIR | 0o755, uid: 0, gid: 0, rdev: 0, atime: mtime, mtime, ctime: mtime };
    return { ...own, ...directoryShape(this.entries) };
  }

  children(): ReadonlyMap<ByteString, MediaNode> {
    return this.entries;
  }
}

interface Placed {
  readonly archive: Archive;
  readonly root: ArchiveDirectory;
  readonly parent: ArchiveDirectory;
  readonly member: Member;
}

/** This happens at first use, when it is too late to refuse the archive: a file past the limit counts as lost. */
function expand(stored: FileNode, allowance: Allowance): Contents {
  const { size } = stored;
  const lost = (why: string): Contents => ({ size, pieces: [{ start: 0, length: size, lost: why }] });
  if (!isCompressed(stored)) return { size, pieces: stored.pieces() };
  try {
    const { medium, fault } = uncompress(stored, allowance);
    return fault ? lost(fault) : contentsOf(medium, 0, medium.size);
  } catch (error) {
    if (error instanceof InputError) return lost(error.message);
    throw error;
  }
}

/** Builds the trees of a set of archives together, as files and links may span them. */
class ArchiveSet {
  private readonly splitFiles: SplitFiles;
  private readonly joined = new Map<string, FileNode>();
  private readonly placed: Placed[] = [];
  /** Stand-ins for links to files that their own volume does not have before them. */
  private readonly pendingLinks = new Map<MediaNode, Placed>();
  private nodeCount = 0;

  constructor(archives: readonly Archive[]) {
    this.splitFiles = new SplitFiles(archives);
  }

  build(archive: Archive): MediaNode {
    const root = new ArchiveDirectory(archive.members[0], true);
    const allowance = new Allowance(archive.name);
    for (const member of archive.members) {
      const { path } = member;
      const report: Report = (problem) => archive.report(`${showPath(path)}: ${problem}`);
      if (path.length > MAX_DIRECTORY_DEPTH) {
        report(`more than ${MAX_DIRECTORY_DEPTH} directories deep`);
      } else if (isDirectory(member.mode) && !member.linkTo) {
        Object.assign(this.directoryAt(archive, root, path, member), { member, implied: false });
      } else if (path.length === 0) {
        report('a file has no name');
      } else if ((member.extent?.fileSize ?? member.size) > MAX_SIZE) {
        report('too large for XENIX');
      } else {
        const parent = this.directoryAt(archive, root, path.slice(0, -1), member);
        this.place({ archive, root, parent, member }, allowance, report);
      }
    }
    return root;
  }

  /** Gives each pending link its file: from its own volume if that has one, or else the one that shows. */
  resolveLinks(layers: readonly MediaNode[]): void {
    const merged = mergeLayers(layers);
    const resolved = new Map<MediaNode, MediaNode | undefined>();
    const targetOf = ({ root, member }: Placed): MediaNode | undefined =>
      findNode(root, member.linkTo!) ?? findNode(merged, member.linkTo!);
    for (const standIn of this.pendingLinks.keys()) {
      const chain = new Set<MediaNode>();
      let node: MediaNode | undefined = standIn;
      while (node && this.pendingLinks.has(node) && !resolved.has(node) && !chain.has(node)) {
        chain.add(node);
        node = targetOf(this.pendingLinks.get(node)!);
      }
      const file = node && this.pendingLinks.has(node) ? resolved.get(node) : node;
      for (const link of chain) resolved.set(link, file);
    }
    for (const [standIn, { archive, parent, member }] of this.pendingLinks) {
      const name = member.path.at(-1)!;
      if (parent.entries.get(name) !== standIn) continue;
      const file = resolved.get(standIn);
      if (file instanceof FileNode) {
        parent.entries.set(name, file);
        continue;
      }
      parent.entries.delete(name);
      const why = file ? 'a directory' : 'on none of the volumes given';
      archive.report(`${showPath(member.path)}: a link to ${showPath(member.linkTo!)}, which is ${why}`);
    }
  }

  /** Counts the names that still show once all the layers are merged. */
  countLinks(merged: MediaNode): void {
    const counted = new Set<string>();
    for (const { parent, member } of this.placed) {
      const node = parent.entries.get(member.path.at(-1)!);
      const key = member.path.join('/');
      if (!(node instanceof FileNode) || counted.has(key) || findNode(merged, member.path) !== node) continue;
      counted.add(key);
      node.extraLinks++;
    }
  }

  private count(archive: Archive): void {
    if (++this.nodeCount > MAX_ARCHIVE_FILES) throw tooManyFiles(archive.name);
  }

  private directoryAt(
    archive: Archive,
    root: ArchiveDirectory,
    path: Path,
    member: Member,
  ): ArchiveDirectory {
    let directory = root;
    for (const name of path) {
      let next = directory.entries.get(name);
      if (!(next instanceof ArchiveDirectory)) {
        this.count(archive);
        directory.entries.set(name, (next = new ArchiveDirectory(member, true)));
      }
      directory = next as ArchiveDirectory;
    }
    return directory;
  }

  private place(placed: Placed, allowance: Allowance, report: Report): void {
    const { archive, root, parent, member } = placed;
    this.count(archive);
    let node = member.linkTo && findNode(root, member.linkTo);
    if (!(node instanceof FileNode) || this.pendingLinks.has(node)) {
      node = this.fileOf(archive, member, allowance, report);
      if (member.linkTo) this.pendingLinks.set(node, placed);
    }
    parent.entries.set(member.path.at(-1)!, node);
    this.placed.push(placed);
  }

  private fileOf(archive: Archive, member: Member, allowance: Allowance, report: Report): FileNode {
    const identity = member.extent && !member.linkTo ? SplitFiles.identity(member) : undefined;
    const known = identity && this.joined.get(identity);
    if (known) return known;
    const contents = identity ? this.splitFiles.contents(member) : storedContents(archive, member);
    const stored = new FileNode(attributesOf(member), () => contents, report);
    const intact = stored.isIntact();
    const file =
      member.compressed && intact
        ? new FileNode(attributesOf(member), () => expand(stored, allowance), report)
        : stored;
    if (identity) this.joined.set(identity, file);
    return file;
  }
}

/** One tree from file systems and archives, later over earlier. */
export function mergeVolumes(given: readonly (MediaNode | Archive)[]): MediaNode {
  const volumes = setStaleAside(given);
  const set = new ArchiveSet(volumes.filter((volume) => 'members' in volume));
  const layers = volumes.map((volume) => ('members' in volume ? set.build(volume) : volume));
  set.resolveLinks(layers);
  const merged = mergeLayers(layers);
  set.countLinks(merged);
  return merged;
}
