/** Makes and checks XENIX file systems with none of the product's code. */

const DIRECTORY = 0o040000;
export const TIME = 500_000_000;

export const LAYOUTS = {
  'System V, 1 KiB': { blockSize: 1024, superAt: 1024, cached: 100, magicAt: 0x3f8, inodesAt: 2048 },
  'System V, 512 bytes': { blockSize: 512, superAt: 1024, cached: 100, magicAt: 0x3f8, inodesAt: 2048 },
  'XENIX 3, 1 KiB': { blockSize: 1024, superAt: 1024, cached: 50, magicAt: 0x1f0, inodesAt: 2048 },
  'XENIX 3, 512 bytes': { blockSize: 512, superAt: 512, cached: 50, magicAt: 0x1f0, inodesAt: 1024 },
};
const USUAL = LAYOUTS['System V, 1 KiB'];

const totalsAt = ({ superAt, cached }) => superAt + (cached === 100 ? 0x26a : 0x1a2);
export const cleanFlagAt = (layout = USUAL) => layout.superAt + (layout.cached === 100 ? 0x284 : 0x1bc);
export const inodeAt = (ino, layout = USUAL) => layout.inodesAt + (ino - 1) * 64;

/**
 * `files` maps a path to its data, or to { data, mode, uid, gid, rdev, linkTo }; parents come first.
 * Answers the image, and each path's inode number and data blocks. Blocks of zeros become holes.
 */
export function makeFileSystem(files, { layout = USUAL, blocks = 360, inodes = 64 } = {}) {
  const { blockSize, superAt, cached } = layout;
  const image = Buffer.alloc(blocks * blockSize);
  const firstData = (layout.inodesAt + inodes * 64) / blockSize;
  let nextBlock = firstData;
  const placed = { '': { ino: 2, mode: DIRECTORY | 0o755, links: 0, entries: [], blocks: [] } };
  const enter = (directory, name, file) => {
    const entry = Buffer.alloc(16);
    entry.writeUInt16LE(file.ino);
    entry.write(name, 2, 'latin1');
    directory.entries.push(entry);
    file.links++;
  };
  enter(placed[''], '.', placed['']);
  enter(placed[''], '..', placed['']);
  let lastInode = 2;
  for (const [path, given] of Object.entries(files)) {
    const spec = typeof given === 'string' || Buffer.isBuffer(given) ? { data: given } : given;
    const parent = placed[path.split('/').slice(0, -1).join('/')];
    const file = placed[spec.linkTo] ?? { ino: ++lastInode, mode: 0o100644, links: 0, blocks: [], ...spec };
    placed[path] = file;
    enter(parent, path.split('/').at(-1), file);
    if ((file.mode & 0o170000) === DIRECTORY && !file.entries) {
      file.entries = [];
      enter(file, '.', file);
      enter(file, '..', parent);
    }
  }

  const store = (file, data, depth) => {
    if (data.every((byte) => byte === 0)) return 0;
    const block = nextBlock++;
    if (depth === 0) {
      data.copy(image, block * blockSize);
      file.blocks.push(block);
    }
    const span = blockSize * (blockSize / 4) ** (depth - 1);
    for (let index = 0; depth > 0 && index * span < data.length; index++) {
      const inner = store(file, data.subarray(index * span, (index + 1) * span), depth - 1);
      image.writeUInt32LE(inner, block * blockSize + index * 4);
    }
    return block;
  };
  image.writeUInt16LE(0o100000, inodeAt(1, layout));
  for (const file of new Set(Object.values(placed))) {
    const data = file.entries ? Buffer.concat(file.entries) : Buffer.from(file.data ?? '', 'latin1');
    const at = inodeAt(file.ino, layout);
    [file.mode, file.links, file.uid ?? 0, file.gid ?? 0].forEach((word, k) =>
      image.writeUInt16LE(word, at + 2 * k),
    );
    image.writeUInt32LE(data.length, at + 8);
    image.writeUInt16LE(file.rdev ?? 0, at + 12);
    for (let slot = 0, offset = 0; offset < data.length; slot++) {
      const depth = Math.max(0, slot - 9);
      const part = data.subarray(offset, (offset += blockSize * (blockSize / 4) ** depth));
      image.writeUIntLE(store(file, part, depth), at + 12 + 3 * slot, 3);
    }
    [TIME + 1, TIME, TIME + 2].forEach((time, k) => image.writeUInt32LE(time, at + 52 + 4 * k));
  }

  const putList = (list, at) => {
    image.writeUInt16LE(list.length, at);
    list.forEach((block, k) => image.writeUInt32LE(block, at + 2 + 4 * k));
  };
  let free = [0];
  for (let block = blocks - 1; block >= nextBlock; block--) {
    if (free.length === cached) {
      putList(free, block * blockSize);
      free = [];
    }
    free.push(block);
  }
  putList(free, superAt + 6);
  image.writeUInt16LE(firstData, superAt);
  image.writeUInt32LE(blocks, superAt + 2);
  image.writeUInt32LE(blocks - nextBlock, totalsAt(layout));
  image.writeUInt16LE(inodes - lastInode, totalsAt(layout) + 4);
  image.write('label', totalsAt(layout) + 14);
  image[cleanFlagAt(layout)] = 0o106;
  image.writeUInt32LE(0x2b5544, superAt + layout.magicAt);
  image.writeUInt32LE(blockSize / 512, superAt + layout.magicAt + 4);
  return { image, placed };
}

/** What fsck would complain of: blocks lost or used twice, wrong link counts and totals. */
export function faultsIn(image, layout = USUAL) {
  const { blockSize, superAt } = layout;
  const [firstData, blocks] = [image.readUInt16LE(superAt), image.readUInt32LE(superAt + 2)];
  const inodes = (firstData * blockSize - layout.inodesAt) / 64;
  const faults = image[cleanFlagAt(layout)] === 0o106 ? [] : ['not clean'];
  const used = new Set();
  const use = (block) => {
    if (used.has(block) || block < firstData || block >= blocks)
      faults.push(`block ${block} is bad or used twice`);
    used.add(block);
  };
  const references = Array(inodes + 1).fill(0);
  let freeInodes = 0;
  for (let ino = 1; ino <= inodes; ino++) {
    const at = inodeAt(ino, layout);
    const [type, size] = [image.readUInt16LE(at) >> 12, image.readUInt32LE(at + 8)];
    if (type === 0) freeInodes++;
    const visit = (block, depth, offset) => {
      if (block === 0) return;
      use(block);
      if (offset >= size) faults.push(`inode ${ino} has a block past its end`);
      for (let k = 0; depth > 0 && k < blockSize / 4; k++) {
        const inner = image.readUInt32LE(block * blockSize + 4 * k);
        visit(inner, depth - 1, offset + k * blockSize * (blockSize / 4) ** (depth - 1));
      }
      for (let k = 0; depth === 0 && type === 4 && k < Math.min(blockSize, size - offset); k += 16) {
        references[image.readUInt16LE(block * blockSize + k)]++;
      }
    };
    for (let slot = 0, offset = 0; slot < 13 && (type === 4 || type === 8); slot++) {
      visit(image.readUIntLE(at + 12 + 3 * slot, 3), Math.max(0, slot - 9), offset);
      offset += blockSize * (blockSize / 4) ** Math.max(0, slot - 9);
    }
  }
  for (let ino = 2; ino <= inodes; ino++) {
    const [mode, links] = [0, 2].map((offset) => image.readUInt16LE(inodeAt(ino, layout) + offset));
    if (links !== references[ino] || (mode === 0) !== (links === 0))
      faults.push(`inode ${ino} has wrong links`);
  }
  const inFiles = used.size;
  for (let at = superAt + 6; at > 0 && faults.length === 0;) {
    const list = Array.from({ length: image.readUInt16LE(at) }, (_, k) => image.readUInt32LE(at + 2 + 4 * k));
    list.filter(Boolean).forEach(use);
    at = (list[0] ?? 0) * blockSize;
  }
  if (used.size !== blocks - firstData) faults.push('blocks are missing');
  if (used.size - inFiles !== image.readUInt32LE(totalsAt(layout))) faults.push('wrong count of free blocks');
  if (freeInodes !== image.readUInt16LE(totalsAt(layout) + 4)) faults.push('wrong count of free inodes');
  return faults;
}

/**
 * A disk of 17 sectors a track and 4 heads. A partition is an image, or { divisions, badTrack, old } for one
 * that is divided, with 5 spare tracks. `old` puts the tables where SCO's release 2.1 did.
 */
export function makeHardDisk(partitions) {
  const [track, heads, spares] = [17 * 512, 4, 5];
  const cylinder = track * heads;
  const roundUp = (bytes) => Math.ceil(bytes / cylinder) * cylinder;
  const disk = Buffer.alloc(4 << 20);
  let start = track;
  partitions.forEach((partition, index) => {
    const { divisions = [partition], badTrack, old } = partition;
    const base = partition.divisions ? roundUp(start + (4 + spares) * track) : start;
    const [table, badTable] = (old ? [4, 2] : [42, 44]).map((sector) => start + sector * 512);
    let end = base;
    divisions.forEach((division, number) => {
      division.copy(disk, end);
      if (partition.divisions) {
        disk.writeUInt32LE((end - base) / 1024, table + 2 + 8 * number);
        disk.writeUInt32LE(division.length / 1024, table + 6 + 8 * number);
      }
      end += division.length;
    });
    if (partition.divisions) {
      disk.writeUInt16LE(0x1234, table);
      const spare = start / track + 4;
      const words = [0x4321, spares, ...(badTrack ? [badTrack, spare] : []), 0xffff];
      words.forEach((word, k) => disk.writeUInt16LE(word, badTable + 2 * k));
      if (badTrack) {
        disk.copy(disk, spare * track, badTrack * track, (badTrack + 1) * track);
        disk.fill(0xbd, badTrack * track, (badTrack + 1) * track);
      }
    }
    end = roundUp(end);
    disk.set([0, 0, 0, 0, 2, heads - 1, 17, end / cylinder - 1], 446 + 16 * index);
    disk.writeUInt32LE(start / 512, 454 + 16 * index);
    disk.writeUInt32LE((end - start) / 512, 458 + 16 * index);
    start = end;
  });
  disk.writeUInt16LE(0xaa55, 510);
  return disk.subarray(0, start);
}
