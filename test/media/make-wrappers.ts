/** Encoders for the wrappers that no library writes. tools.test.ts holds them against independent programs. */
import { crc32 } from '../../src/media/wrappers/checksums.js';

/** The codes of plain LZW, with a table that stops growing when it is full. */
function lzwCodes(data, firstCode, codeCount) {
  const table = new Map();
  const codes = [];
  let current = data[0];
  for (const byte of data.subarray(1)) {
    const key = current * 256 + byte;
    if (table.has(key)) {
      current = table.get(key);
      continue;
    }
    codes.push(current);
    if (firstCode + table.size < codeCount) table.set(key, firstCode + table.size);
    current = byte;
  }
  return [...codes, current];
}

function packLowBitFirst(codes, widthOf) {
  const bytes = [];
  let [bits, count] = [0, 0];
  codes.forEach((code, index) => {
    bits |= code << count;
    for (count += widthOf(index); count >= 8; count -= 8, bits >>= 8) bytes.push(bits & 0xff);
  });
  return Buffer.from(count > 0 ? [...bytes, bits] : bytes);
}

/** Zeros, with each code one longer than the last. */
export const makeCompressBomb = () =>
  compressFile([0, ...Array.from({ length: 60_000 }, (_, index) => 257 + index)], 16);

export const makeCompress = (data, maxWidth = 12) =>
  compressFile(lzwCodes(data, 257, 1 << maxWidth), maxWidth);

function compressFile(codes, maxWidth) {
  const widthOf = (index) => Math.min(maxWidth, Math.max(9, 32 - Math.clz32(256 + index)));

  return Buffer.concat([Buffer.of(0x1f, 0x9d, 0x80 | maxWidth), packLowBitFirst(codes, widthOf)]);
}

const SECTORS = 9;
const INTERLEAVE = [1, 6, 2, 7, 3, 8, 4, 9, 5];

/** A double-sided floppy. `flaws` maps a sector's place in the image to 'error', 'no data' or 'absent'. */
function tracksOf(image, flaws) {
  return Array.from({ length: Math.ceil(image.length / 512 / SECTORS) }, (_, track) => ({
    cylinder: track >> 1,
    head: track & 1,
    sectors: INTERLEAVE.map((id) => {
      const index = track * SECTORS + id - 1;
      const data = Buffer.concat([image.subarray(index * 512, (index + 1) * 512)], 512);
      return { id, data, flaw: flaws[index], uniform: data.every((byte) => byte === data[0]) };
    }).filter(({ flaw }) => flaw !== 'absent'),
  })).filter(({ sectors }) => sectors.length > 0);
}

export function makeImageDisk(image, flaws = {}, step = 1) {
  const record = ({ data, flaw, uniform }) =>
    flaw === 'no data' ? [0] : [1 + (flaw ? 4 : 0) + (uniform ? 1 : 0), ...(uniform ? [data[0]] : data)];
  const tracks = tracksOf(image, flaws).map(({ cylinder, head, sectors }) =>
    Buffer.from([
      5,
      cylinder * step,
      head,
      sectors.length,
      2,
      ...sectors.map(({ id }) => id),
      ...sectors.flatMap(record),
    ]),
  );
  return Buffer.concat([Buffer.from('IMD 1.18: 01/01/2000 00:00:00\r\nA test\r\n\x1a'), ...tracks]);
}

function crc16(bytes) {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0xa097 : 0)) & 0xffff;
  }
  return crc;
}

const word = (value) => [value & 0xff, value >> 8];

function encodeSector({ data, uniform }) {
  if (uniform) return [1, ...word(256), data[0], data[1]];
  const tail = data.subarray(200);
  return tail.every((byte) => byte === tail[0])
    ? [2, 0, 200, ...data.subarray(0, 200), 1, 156, tail[0], tail[0]]
    : [0, ...data];
}

/** The adaptive Huffman tree as linked nodes in a list that is sorted by weight. */
function huffmanWriter(bits) {
  const leaves = Array.from({ length: 314 }, () => ({ weight: 1 }));
  let nodes;
  const grow = (sortedLeaves) => {
    nodes = [...sortedLeaves];
    for (let at = 0; at + 1 < nodes.length; at += 2) {
      const parent = { weight: nodes[at].weight + nodes[at + 1].weight };
      nodes[at].parent = nodes[at + 1].parent = parent;
      nodes.splice(nodes.findLastIndex(({ weight }) => weight <= parent.weight) + 1, 0, parent);
    }
    nodes.forEach((node, place) => (node.place = place));
  };
  grow(leaves);
  return (symbol) => {
    const path = [];
    for (let node = leaves[symbol]; node.parent; node = node.parent) path.unshift(node.place & 1);
    bits.push(...path);
    if (nodes.at(-1).weight === 0x8000) {
      for (const leaf of leaves) leaf.weight = (leaf.weight + 1) >> 1;
      grow(leaves.toSorted((a, b) => a.place - b.place));
    }
    for (let node = leaves[symbol]; node; node = node.parent) {
      node.weight++;
      let other = node;
      while (nodes[other.place + 1]?.weight < node.weight) other = nodes[other.place + 1];
      [node.place, other.place, node.parent, other.parent] = [
        other.place,
        node.place,
        other.parent,
        node.parent,
      ];
      [nodes[node.place], nodes[other.place]] = [node, other];
    }
  };
}

function packLzhuf(data) {
  const bits = [];
  const writeSymbol = huffmanWriter(bits);
  const writeBits = (value, count) =>
    bits.push(...Array.from({ length: count }, (_, k) => (value >> (count - 1 - k)) & 1));
  const lengths = [1, 3, 8, 12, 24, 16].flatMap((count, index) => Array(count).fill(3 + index));
  const lastSeen = new Map();
  for (let at = 0; at < data.length;) {
    const key = data.toString('latin1', at, at + 3);
    const distance = at - (lastSeen.get(key) ?? -Infinity);
    lastSeen.set(key, at);
    let length = 0;
    while (distance < 4000 && length < 60 && data[at + length] === data[at + length - distance]) length++;
    writeSymbol(length < 3 ? data[at] : 253 + length);
    at += length < 3 ? 1 : length;
    if (length < 3) continue;
    const top = (distance - 1) >> 6;
    const code = lengths.slice(0, top).reduce((sum, width) => sum + (256 >> width), 0);
    writeBits(code >> (8 - lengths[top]), lengths[top]);
    writeBits(distance - 1, 6);
  }
  const bytes = Buffer.alloc((bits.length >> 3) + 3);
  bits.forEach((bit, at) => (bytes[at >> 3] |= bit << (7 - (at & 7))));
  return bytes;
}

function packOldLzw(data) {
  const blocks = [];
  for (let at = 0; at < data.length; at += 6000) {
    const codes = lzwCodes(data.subarray(at, at + 6000), 256, 4096);
    blocks.push(
      Buffer.from(word(codes.length * 3)),
      packLowBitFirst(codes, () => 12),
    );
  }
  return Buffer.concat(blocks);
}

export const TELEDISK_PACKINGS = { none: (body) => body, lzhuf: packLzhuf, lzw: packOldLzw };

export function makeTeledisk(image, { packing = 'none', flaws = {} } = {}) {
  const signature = Buffer.from(packing === 'none' ? 'TD' : 'td');
  const header = [...signature, 0, 7, packing === 'lzw' ? 11 : 21, 0, 1, 0x80, 0, 2];
  const comment = [...word(5), 100, 0, 1, 0, 0, 0, ...Buffer.from('test\0')];
  const tracks = tracksOf(image, flaws).map(({ cylinder, head, sectors }) => {
    const start = [sectors.length, cylinder, head];
    const records = sectors.flatMap((sector) => {
      const flags = { error: 2, 'no data': 0x20 }[sector.flaw] ?? 0;
      const block = flags === 0x20 ? [] : encodeSector(sector);
      const length = flags === 0x20 ? [] : word(block.length);
      return [cylinder, head, sector.id, 2, flags, crc16(sector.data) & 0xff, ...length, ...block];
    });
    return Buffer.from([...start, crc16(start) & 0xff, ...records]);
  });
  const body = Buffer.concat([
    Buffer.from([...word(crc16(comment)), ...comment]),
    ...tracks,
    Buffer.of(0xff, 0, 0, 0),
  ]);
  return Buffer.concat([Buffer.from([...header, ...word(crc16(header))]), TELEDISK_PACKINGS[packing](body)]);
}

/** Mends the sum of a 7z file's list of members, and of the header that holds that sum. */
export function sealSevenZip(bytes) {
  bytes.writeUInt32LE(crc32(bytes.subarray(32 + bytes.readUInt32LE(12))), 28);
  bytes.writeUInt32LE(crc32(bytes.subarray(12, 32)), 8);
  return bytes;
}
