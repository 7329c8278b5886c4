import { TIME } from './make-file-system.js';

const bytesOf = (data = '') => Buffer.from(data, 'latin1');
const padded = (bytes, unit, fill = 0) =>
  Buffer.concat([bytes, Buffer.alloc((unit - (bytes.length % unit)) % unit, fill)]);

/** One member as XENIX's tar writes it, with garbage for padding. `extent` is [number, count, file size]. */
export function tarMember({
  name,
  data,
  mode = 0o644,
  uid = 0,
  gid = 0,
  mtime = TIME,
  linkTo,
  extent,
  ...more
}) {
  const header = Buffer.alloc(512);
  const octal = (value, at, width) => header.write(`${value.toString(8).padStart(width)} `, at);
  header.write(name, 'latin1');
  [mode, uid, gid].forEach((value, index) => octal(value, 100 + 8 * index, 6));
  octal(more.size ?? bytesOf(data).length, 124, 11);
  octal(mtime, 136, 11);
  if (linkTo) header.write(`1${linkTo}`, 156, 'latin1');
  extent?.forEach((value, index) => header.write(value.toString(8), 257 + 4 * index));
  if (more.compressed) header.write('1', 277);
  return Buffer.concat([sealTarHeader(header), padded(bytesOf(data), 512, 0x5a)]);
}

export function sealTarHeader(header) {
  header.fill(' ', 148, 156);
  const sum = header.reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6)}\0`, 148);
  return header;
}

export const makeTar = (members) => Buffer.concat([...members.map(tarMember), Buffer.alloc(1024)]);

export const CPIO_FORMATS = ['binary', 'swapped', 'character', 'new character'];

export function makeCpio(members, format = 'binary') {
  const entries = [...members, { name: 'TRAILER!!!', mode: 0 }].map((member, index) => {
    const { name, mode = 0o100644, uid = 0, gid = 0, ino = index + 1, links = 1, rdev = 0 } = member;
    const [data, nameBytes] = [bytesOf(member.data), bytesOf(`${name}\0`)];
    const digits = (radix, width, values) =>
      values.map((value) => value.toString(radix).padStart(width, '0')).join('');
    const start = [0o70707, 1, ino, mode, uid, gid, links, rdev];
    const halves = (long) => [long >>> 16, long & 0xffff];
    const words = Buffer.from(
      Uint16Array.of(...start, ...halves(TIME), nameBytes.length, ...halves(data.length)).buffer,
    );
    const fields = [
      ino,
      mode,
      uid,
      gid,
      links,
      TIME,
      data.length,
      0,
      1,
      rdev >> 8,
      rdev & 0xff,
      nameBytes.length,
      0,
    ];
    const [header, unit] = {
      binary: [words, 2],
      swapped: [Buffer.from(words).swap16(), 2],
      character: [
        digits(8, 6, start) +
          digits(8, 11, [TIME]) +
          digits(8, 6, [nameBytes.length]) +
          digits(8, 11, [data.length]),
        1,
      ],
      'new character': [`070701${digits(16, 8, fields)}`, 4],
    }[format];
    return Buffer.concat([padded(Buffer.concat([bytesOf(header), nameBytes]), unit), padded(data, unit)]);
  });
  return padded(Buffer.concat(entries), 512);
}
