/** Writers of small virtual disks, for tests that have only Node. virtual-disks.test.ts holds them against qemu-img. */
import { deflateRawSync, deflateSync } from 'node:zlib';

const SECTOR = 512;
const BLOCK = 4096;

const inSectors = (bytes) => Buffer.concat([bytes], Math.ceil(bytes.length / SECTOR) * SECTOR);

/** Each block, or undefined for one of zeros. */
const blocksOf = (image, size = BLOCK) =>
  Array.from({ length: Math.ceil(image.length / size) }, (_, index) => {
    const block = Buffer.concat([image.subarray(index * size, (index + 1) * size)], size);
    return block.some((byte) => byte !== 0) ? block : undefined;
  });

/** A file that grows by `add`, which answers where the bytes went. */
function growing(...start) {
  const parts = [...start];
  const size = () => parts.reduce((total, part) => total + part.length, 0);
  return {
    size,
    add: (bytes) => (parts.push(bytes), size() - bytes.length),
    bytes: () => Buffer.concat(parts),
  };
}

export function makeVhd(image) {
  const blocks = blocksOf(image);
  const [footer, header] = [Buffer.alloc(SECTOR), Buffer.alloc(2 * SECTOR)];
  footer.write('conectix');
  footer.writeUInt32BE(0x10000, 12);
  footer.writeUInt32BE(SECTOR, 20);
  footer.write('win ', 28);
  for (const at of [44, 52]) footer.writeUInt32BE(image.length, at);
  footer.writeUInt32BE(3, 60);
  footer.writeInt32BE(~footer.reduce((sum, byte) => sum + byte), 64);
  header.write('cxsparse');
  header.writeUInt32BE(3 * SECTOR, 20);
  header.writeUInt32BE(blocks.length, 28);
  header.writeUInt32BE(BLOCK, 32);
  const table = inSectors(Buffer.alloc(4 * blocks.length)).fill(0xff);
  const file = growing(footer, header, table);
  blocks.forEach((block, index) => {
    if (block)
      table.writeUInt32BE(file.add(Buffer.concat([Buffer.alloc(SECTOR, 0xff), block])) / SECTOR, 4 * index);
  });
  file.add(footer);
  return file.bytes();
}

/** QEMU reads only blocks of 1 MiB. */
export function makeVdi(image, blockSize = BLOCK) {
  const blocks = blocksOf(image, blockSize);
  const header = Buffer.alloc(SECTOR);
  const table = inSectors(Buffer.alloc(4 * blocks.length)).fill(0xff);
  const fields = {
    64: 0xbeda107f,
    68: 0x10001,
    76: 1,
    340: SECTOR,
    344: SECTOR + table.length,
    360: SECTOR,
    368: image.length,
    376: blockSize,
    384: blocks.length,
  };
  for (const [at, value] of Object.entries(fields)) header.writeUInt32LE(value, Number(at));
  // Last block first, as a machine may write them in any order.
  const used = blocks.filter(Boolean).reverse();
  blocks.forEach((block, index) => block && table.writeUInt32LE(used.indexOf(block), 4 * index));
  return Buffer.concat([header, table, ...used]);
}

/** With `stream`, as VMware exports one: compressed, and with the header that counts at the end. */
export function makeVmdk(image, { stream = false, parent = 'ffffffff' } = {}) {
  const header = Buffer.alloc(SECTOR);
  header.write('KDMV');
  const fields = {
    4: stream ? 3 : 1,
    8: stream ? 0x30000 : 0,
    12: image.length / SECTOR,
    20: BLOCK / SECTOR,
    28: 1,
    36: 1,
    44: 512,
  };
  for (const [at, value] of Object.entries(fields)) header.writeUInt32LE(value, Number(at));
  header[77] = Number(stream);
  const descriptor = `# Disk DescriptorFile\nCID=1\nparentCID=${parent}\n`;
  const file = growing(header, inSectors(Buffer.from(descriptor)));
  const marker = (sector, length, type = 0) => {
    const bytes = Buffer.alloc(16);
    [sector, 0, length, type].forEach((value, index) => bytes.writeUInt32LE(value, 4 * index));
    return bytes;
  };
  const table = Buffer.alloc(4 * 512);
  blocksOf(image).forEach((block, index) => {
    if (!block) return;
    const packed = deflateSync(block);
    const grain = Buffer.concat([marker((index * BLOCK) / SECTOR, packed.length).subarray(0, 12), packed]);
    table.writeUInt32LE(file.add(stream ? inSectors(grain) : block) / SECTOR, 4 * index);
  });
  const directory = Buffer.alloc(SECTOR);
  directory.writeUInt32LE(file.add(table) / SECTOR);
  header.writeUInt32LE(file.add(directory) / SECTOR, 56);
  if (!stream) return file.bytes();
  for (const part of [marker(1, 0, 3), Buffer.from(header), marker(0, 0)]) file.add(inSectors(part));
  header.fill(0xff, 56, 64);
  return file.bytes();
}

export function makeQcow2(image, { compressed = false } = {}) {
  const [header, first, second, counts] = Array.from({ length: 4 }, () => Buffer.alloc(BLOCK));
  header.write('QFI\xfb', 'latin1');
  const fields = {
    4: 3,
    20: Math.log2(BLOCK),
    28: image.length,
    36: 1,
    44: BLOCK,
    52: 3 * BLOCK,
    56: 1,
    96: 4,
    100: 104,
  };
  for (const [at, value] of Object.entries(fields)) header.writeUInt32BE(value, Number(at));
  first.writeUInt32BE(2 * BLOCK, 4);
  const file = growing(header, first, second, counts);
  blocksOf(image).forEach((block, index) => {
    if (!block) return;
    const bytes = compressed ? deflateRawSync(block) : block;
    const at = file.add(bytes);
    const furtherSectors = Math.floor((at + bytes.length - 1) / SECTOR) - Math.floor(at / SECTOR);
    second.writeBigUInt64BE(
      BigInt(at) | (compressed ? (1n << 62n) | (BigInt(furtherSectors) << 58n) : 0n),
      8 * index,
    );
  });
  return inSectors(file.bytes());
}

/** For images of up to 2 MiB. */
export const VIRTUAL_DISKS = {
  VHD: makeVhd,
  VDI: makeVdi,
  VMDK: makeVmdk,
  'stream-optimised VMDK': (image) => makeVmdk(image, { stream: true }),
  qcow2: makeQcow2,
  'compressed qcow2': (image) => makeQcow2(image, { compressed: true }),
};
