/** Stands in for df, which on XENIX reads every file system's disk. Most of xrun's have none. */
import { fileType, isDirectory, S_IFBLK, S_IFCHR } from '../../abi/file-modes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { readSuperBlock, type SuperBlock } from '../../media/xenix-fs/super-block.js';
import type { Inode, Store } from '../../vfs/inode.js';
import type { MountTable } from '../../vfs/mount-table.js';
import { isDots } from '../../vfs/stores/names.js';
import { problemOf } from '../files/moving.js';
import { joinPath, optional } from '../files/paths.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, CommandError } from '../runtime/errors.js';
import { deviceName } from './terminals.js';

const BLOCK_SIZE = 512;
const SUPER_BLOCK_END = 2048;

interface Mounted {
  readonly directory: ByteString;
  readonly device: ByteString;
  readonly store?: Store;
}

/** In blocks of 512 bytes. */
type Space = Record<'blocks' | 'freeBlocks' | 'inodeBlocks' | 'inodes' | 'freeInodes', number>;

function pathOf(mounts: MountTable, directory: Inode): ByteString {
  const parent = mounts.lookup(directory, '..');
  if (directory === mounts.root || !parent || parent === directory) return '/';
  const entry = mounts
    .entries(parent)
    .find(({ name, ino }) => ino !== 0 && !isDots(name) && mounts.lookup(parent, name) === directory);
  return joinPath(pathOf(mounts, parent), entry?.name ?? '?');
}

function* mountedFileSystems(self: CommandProcess): Sleeping<Mounted[]> {
  const { mounts } = self.process.kernel.vfs;
  const stores = [...mounts.stores].filter(({ root }) => mounts.isMountRoot(root));
  const found: Mounted[] = stores.map((store) => ({
    store,
    directory: pathOf(mounts, store.root),
    device: store.usage().name,
  }));
  for (const [index, { root }] of stores.entries()) {
    const name = root === mounts.root ? 'root' : yield* deviceName(self, { rdev: root.dev }, S_IFBLK);
    if (name !== undefined) found[index] = { ...found[index], device: `/dev/${name}` };
  }
  return found;
}

function* superBlockOn(self: CommandProcess, device: ByteString): Sleeping<SuperBlock | undefined> {
  const descriptor = yield* optional(self.open(device));
  if (descriptor === undefined) return undefined;
  const bytes = (yield* optional(self.read(descriptor, SUPER_BLOCK_END))) ?? new Uint8Array();
  yield* attempt(self.close(descriptor));
  return readSuperBlock({
    size: bytes.length,
    read(position, target) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
  });
}

function* spaceOf(self: CommandProcess, { device, store }: Mounted): Sleeping<Space> {
  const isRoot = store?.root === self.process.kernel.vfs.mounts.root;
  const superBlock =
    isRoot || (store && !device.startsWith('/dev/')) ? undefined : yield* superBlockOn(self, device);
  if (!superBlock) {
    if (!store) throw new CommandError(`cannot read a XENIX file system on ${device}`);
    const { freeBlocks, freeInodes } = store.usage();
    return { freeBlocks, freeInodes, blocks: freeBlocks, inodes: freeInodes, inodeBlocks: 0 };
  }
  const { blockSize, blockCount, firstDataBlock, inodeCount } = superBlock.geometry;
  const scale = blockSize / BLOCK_SIZE;
  const { freeBlocks, freeInodes } = store?.usage() ?? {
    freeBlocks: superBlock.freeBlocks * scale,
    freeInodes: superBlock.freeInodes,
  };
  return {
    freeBlocks,
    freeInodes,
    blocks: blockCount * scale,
    inodes: inodeCount,
    inodeBlocks: firstDataBlock * scale,
  };
}

/**
 * An operand is a device, or a directory on a file system that is mounted. XENIX shows no directory beside a device
 * that was named, and scripts count the words.
 */
function* fileSystemNamed(self: CommandProcess, name: ByteString, mounted: Mounted[]): Sleeping<Mounted> {
  const listed = mounted.find(({ device }) => device === name);
  if (listed) return { ...listed, directory: '' };
  const status = yield* optional(self.stat(name));
  if (!status) throw new CommandError(`cannot open ${name}`);
  const on = (dev: number): Mounted | undefined => mounted.find(({ store }) => store?.root.dev === dev);
  const type = fileType(status.mode);
  const isDisk =
    type === S_IFBLK ||
    (type === S_IFCHR && (yield* deviceName(self, { rdev: status.rdev }, S_IFBLK)) !== undefined);
  if (isDisk) return { ...on(status.rdev), directory: '', device: name };
  const holder = isDirectory(status.mode) ? on(status.dev) : undefined;
  if (!holder) throw new CommandError(`${name} not block special`);
  return holder;
}

const right = (value: number, width: number): string => String(value).padStart(width);
const percent = (total: number, free: number): string =>
  `${right(total && Math.round((100 * (total - free)) / total), 5)}%`;

function report({ directory, device }: Mounted, space: Space, letters: string): ByteString {
  const { blocks, freeBlocks, inodes, freeInodes, inodeBlocks } = space;
  if (/[vi]/.test(letters)) {
    let line = `${directory.padEnd(11)} ${device.padEnd(10)}`;
    if (letters.includes('v'))
      line += `  ${[blocks, blocks - freeBlocks, freeBlocks].map((count) => right(count, 6)).join('\t')}\t${percent(blocks, freeBlocks)}`;
    if (letters.includes('i'))
      line += `\t${right(inodes - freeInodes, 5)}\t${right(freeInodes, 5)}\t${percent(inodes, freeInodes)}`;
    return line;
  }
  const start = `${directory.padEnd(8)}(${device.padEnd(10)}): ${right(freeBlocks, 8)} blocks`;
  if (letters.includes('f')) return start;
  const totals = `\n${' '.repeat(21)}(${right(blocks, 8)} total blocks,${right(inodeBlocks, 5)} for i-nodes)`;
  return `${start}${right(freeInodes, 8)} i-nodes${letters.includes('t') ? totals : ''}`;
}

function heading(letters: string): ByteString {
  const blocks = letters.includes('v') ? 'blocks\t  used\t  free\t% used' : '';
  const inodes = letters.includes('i') ? `${blocks && '\t '}iused\tifree\t%iused` : '';
  return blocks || inodes ? `Mount Dir   Filesystem  ${blocks}${inodes}\n` : '';
}

export const df: Command = function* (self) {
  const names = self.args.slice(1);
  let letters = '';
  while (names[0]?.startsWith('-')) letters += names.shift()!.slice(1);
  const unknown = /[^tfvi]/.exec(letters);
  if (unknown) throw new CommandError(`illegal arg -${unknown[0]}`, 1);
  const mounted = yield* mountedFileSystems(self);
  function* show(which: Mounted | ByteString): Sleeping<void> {
    const fileSystem = typeof which === 'string' ? yield* fileSystemNamed(self, which, mounted) : which;
    yield* self.stdout.write(`${report(fileSystem, yield* spaceOf(self, fileSystem), letters)}\n`);
  }
  yield* self.stdout.write(heading(letters));
  let status = 0;
  for (const which of names.length > 0 ? names : mounted) {
    const problem = yield* problemOf(show(which));
    if (problem === undefined) continue;
    yield* self.warn(problem);
    status = 1;
  }
  return status;
};
