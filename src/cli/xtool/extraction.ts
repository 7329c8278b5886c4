import {
  closeSync,
  ftruncateSync,
  futimesSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  unlinkSync,
  utimesSync,
  writeSync,
} from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { EIO, Errno } from '../../abi/errno.js';
import { ACCESS_BITS, isDirectory, isRegular } from '../../abi/file-modes.js';
import { type ByteString, printable } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import { SECTOR_SIZE, unlessDamaged } from '../../media/medium.js';
import type { MediaNode } from '../../media/nodes.js';
import type { Found } from '../../media/walk.js';
import { nodeFiles } from '../../platform/node/files.js';
import { realFolder } from '../../vfs/stores/host-folder/real-folder.js';
import { joinPath } from '../../vfs/stores/host-helpers.js';
import { HostNames } from '../../vfs/stores/host-names.js';
import type { ImageJob } from './image-job.js';

export interface ExtractionOptions {
  overwrite: boolean;
  salvage: boolean;
}

const COPY_STEP = 0x40000;
/** The owner can always read, though XENIX shipped many programs as --x--x--x. */
const FILE_OWNER_NEEDS = 0o400;
const DIRECTORY_OWNER_NEEDS = 0o700;

/** Why one file is not written. */
class Refusal extends Error {}

function reasonFor(error: unknown): string {
  if (error instanceof Refusal || error instanceof Errno) return error.message;
  const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
  if (reason === undefined) throw error;
  return reason;
}

function timesOf({ attributes }: MediaNode): [Date, Date] {
  return [new Date(attributes.atime * 1000), new Date(attributes.mtime * 1000)];
}

/**
 * Writes a tree under a folder. Names from a medium hold no slash and are never "..", files are only ever made
 * anew, and only real directories are entered: so nothing is written outside, even through a link already there.
 */
export class Extraction {
  readonly made = { files: 0, links: 0, directories: 0, bytes: 0 };
  readonly specialFiles: ByteString[] = [];
  readonly damaged: ByteString[] = [];
  /** Those that the folder could not hold as they are. A guest finds them under their own names. */
  readonly escaped: ByteString[] = [];
  /** By their paths on the medium. */
  private readonly directories = new Map<ByteString, { path: ByteString; names: HostNames }>();
  private readonly newDirectories: Found[] = [];
  private readonly written = new Map<MediaNode, Buffer>();
  private readonly buffer = new Uint8Array(COPY_STEP);
  private totalBytes = 0;

  constructor(
    private readonly folder: string,
    private readonly options: ExtractionOptions,
    private readonly job: ImageJob,
  ) {}

  run(files: readonly Found[]): void {
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch (error) {
      throw new InputError(
        `cannot make the folder ${this.folder}: ${reasonFor(error)}; the folder comes last`,
      );
    }
    this.enter('', realFolder(nodeFiles, this.folder));
    for (const { node, linkOf } of files) {
      const { mode, size } = node.attributes;
      if (isRegular(mode) && linkOf === undefined) this.totalBytes += size;
    }
    for (const file of files) this.attempt(file, (target) => this.extract(file, target));
    for (const made of this.newDirectories)
      this.attempt(made, (target) => utimesSync(target, ...timesOf(made.node)));
  }

  private attempt({ path }: Found, action: (target: Buffer) => void): void {
    try {
      const target = this.targetOf(path);
      if (target !== undefined) action(Buffer.from(target, 'latin1'));
    } catch (error) {
      this.job.report(`${this.folder}/${printable(path)}: not written: ${reasonFor(error)}`);
    }
  }

  private enter(path: ByteString, onHost: ByteString): void {
    this.directories.set(path, { path: onHost, names: new HostNames(nodeFiles, () => onHost) });
  }

  /** Undefined if the directory above could not be made, which has been reported. */
  private targetOf(path: ByteString): ByteString | undefined {
    const slash = path.lastIndexOf('/');
    const directory = this.directories.get(path.slice(0, Math.max(0, slash)));
    if (!directory) return undefined;
    const name = path.slice(slash + 1);
    const spelling = directory.names.spellingFor(name);
    if (spelling !== name && !this.escaped.includes(path)) this.escaped.push(path);
    return joinPath(directory.path, spelling);
  }

  private extract(file: Found, target: Buffer): void {
    const { path, node } = file;
    const { mode } = node.attributes;
    if (isDirectory(mode)) this.makeDirectory(file, target);
    else if (!isRegular(mode)) this.specialFiles.push(path);
    else if (!this.makeFile(file, target)) this.damaged.push(path);
  }

  private makeRoom(target: Buffer): void {
    const there = lstatSync(target, { throwIfNoEntry: false });
    if (!there) return;
    if (there.isDirectory()) throw new Refusal('a folder has that name');
    if (!this.options.overwrite) throw new Refusal('it exists already; --overwrite replaces it');
    unlinkSync(target);
  }

  private makeDirectory(file: Found, target: Buffer): void {
    if (!lstatSync(target, { throwIfNoEntry: false })?.isDirectory()) {
      this.makeRoom(target);
      mkdirSync(target, (file.node.attributes.mode & ACCESS_BITS) | DIRECTORY_OWNER_NEEDS);
      this.newDirectories.push(file);
      this.made.directories++;
    }
    this.enter(file.path, target.toString('latin1'));
  }

  /** Answers whether the file is intact. */
  private makeFile({ path, node }: Found, target: Buffer): boolean {
    const intact = node.isIntact();
    if (!intact && !this.options.salvage) return false;
    this.makeRoom(target);
    if (this.link(node, target)) return intact;
    const descriptor = openSync(target, 'wx', (node.attributes.mode & ACCESS_BITS) | FILE_OWNER_NEEDS);
    try {
      this.copy(path, node, descriptor);
    } catch (error) {
      unlinkSync(target);
      if (error === EIO) return false;
      throw error;
    } finally {
      closeSync(descriptor);
    }
    this.written.set(node, target);
    this.made.files++;
    return intact;
  }

  private link(node: MediaNode, target: Buffer): boolean {
    const firstName = this.written.get(node);
    if (!firstName) return false;
    try {
      linkSync(firstName, target);
    } catch {
      // A host file system with no hard links gets a copy.
      return false;
    }
    this.made.links++;
    return true;
  }

  /** Holes stay holes, and so does what is lost. */
  private copy(path: ByteString, node: MediaNode, descriptor: number): void {
    const step = this.options.salvage && !node.isIntact() ? SECTOR_SIZE : COPY_STEP;
    for (const piece of node.pieces()) {
      if (piece.lost !== undefined) continue;
      const end = piece.start + Math.min(piece.length, piece.medium.size - piece.position);
      for (let at = piece.start; at < end; at += step) {
        const part = this.buffer.subarray(0, Math.min(step, end - at));
        const count = this.options.salvage
          ? (unlessDamaged(() => node.read(at, part)) ?? 0)
          : node.read(at, part);
        for (let done = 0; done < count;) done += writeSync(descriptor, part, done, count - done, at + done);
        this.job.progress.update(
          `extracting ${printable(path)}`,
          (this.made.bytes += count),
          this.totalBytes,
        );
      }
    }
    ftruncateSync(descriptor, node.attributes.size);
    futimesSync(descriptor, ...timesOf(node));
  }
}
