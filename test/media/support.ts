import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { EIO } from '../../src/abi/errno.js';
import { deviceDisk } from '../../src/media/device-disk.js';
import { mediumOf } from '../../src/media/medium.js';
import { openMedia } from '../../src/media/open-media.js';
import { imagesInFile } from '../../src/media/piles/find-images.js';
import { walk } from '../../src/media/walk.js';
import { releaseImages } from '../support/needs.js';

/** A seeded source of whole numbers below a bound. */
export function randomNumbers(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

/** Text that compresses, but not to nothing. */
export function noise(length, seed = 1) {
  const random = randomNumbers(seed);
  return Buffer.from(Uint8Array.from({ length }, () => 64 + random(24))).toString('latin1');
}

export const sample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url));

export const memoryDisk = (bytes) => ({
  ...mediumOf(bytes),
  write: (position, source) => Buffer.from(source).copy(bytes, Math.min(position, bytes.length)),
  sync() {},
});

/** The whole of a file or disk as text, or 'EIO'. */
export function textOf(file, size = file.size) {
  const bytes = Buffer.alloc(size);
  try {
    return bytes.toString('latin1', 0, file.read(0, bytes));
  } catch (error) {
    if (error === EIO) return 'EIO';
    throw error;
  }
}

const sourcesOf = (images) =>
  images.map((image, index) => ({
    name: String.fromCharCode(97 + index),
    disk: mediumOf(image.bytes ?? image),
    part: image.part,
  }));

/** Opens plain images, named a, b, c and so on, and reads every plain file. An image may be { bytes, part }. */
export const readMedia = (...images) => readSources(sourcesOf(images), []);

/** The same for files that are wrapped, or are piles. */
export async function readWrapped(...files) {
  const [problems, notes, sources] = [[], [], []];
  const search = { report: (problem) => problems.push(problem), note: (text) => notes.push(text) };
  for (const file of sourcesOf(files)) sources.push(...(await imagesInFile(file, search)));
  return { ...readSources(sources, problems), notes, names: sources.map(({ name }) => name) };
}

/** As `readMedia`, with xtool's ways of looking further. */
export function rescued(rescue, ...images) {
  const notes = [];
  return { ...readSources(sourcesOf(images), [], { ...rescue, note: (text) => notes.push(text) }), notes };
}

/** What ddrescue writes for a disk of that size, with these sectors unread. */
export function makeRescueMap(size, sectors, status = '-') {
  const edges = [0, ...sectors.flatMap((sector) => [sector * 512, (sector + 1) * 512]), size];
  const hex = (value) => `0x${value.toString(16).toUpperCase().padStart(8, '0')}`;
  const lines = edges
    .slice(1)
    .map(
      (end, index) =>
        end > edges[index] && `${hex(edges[index])}  ${hex(end - edges[index])}  ${index % 2 ? status : '+'}`,
    );
  const heading = [
    '# Mapfile. Created by GNU ddrescue',
    `${hex(0)}     +      1`,
    '#      pos        size  status',
  ];
  return Buffer.from([...heading, ...lines.filter(Boolean), ''].join('\n'));
}

function readSources(sources, problems, rescue) {
  const root = openMedia(sources, (problem) => problems.push(problem), rescue);
  const found = walk(root);
  const nodes = Object.fromEntries(found.map(({ path, node }) => [path, node]));
  const plain = found.filter(({ node }) => node.attributes.mode >> 12 === 8);
  const files = Object.fromEntries(plain.map(({ path, node }) => [path, textOf(node, node.attributes.size)]));
  return { root, nodes, files, problems };
}

export async function unwrapped(bytes, part) {
  const problems = [];
  const report = (problem) => problems.push(problem);
  const search = { report, note: report, isForDrive: true };
  const [first] = await imagesInFile({ name: 'a', disk: mediumOf(bytes), part }, search);
  return { disk: deviceDisk(first), problems };
}

/** A release's floppies in the order of installation: its file systems, and then its archives. */
export function floppiesOf(release) {
  const paths = readdirSync(releaseImages(release))
    .sort()
    .map((name) => join(releaseImages(release), name));
  const isFileSystem = (path) => readFileSync(path).readUInt32LE(0x7f8) === 0x2b5544;
  return [...paths.filter(isFileSystem), ...paths.filter((path) => !isFileSystem(path))];
}
