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
  if (more.type) header.write(more.type, 156);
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

/** A POSIX extended header, from pairs of a key and a value. */
export function paxHeader(records) {
  const lines = records.map(([key, value]) => {
    const rest = ` ${key}=${value}\n`;
    return `${rest.length + String(rest.length + String(rest.length).length).length}${rest}`;
  });
  return tarMember({ name: 'PaxHeader/x', type: 'x', data: lines.join('') });
}

export const SPARSE = `${'\0'.repeat(1024)}${'a'.repeat(512)}${'\0'.repeat(2560)}last`;

/** SPARSE as db.pag, in each of GNU tar's formats. `map` is the offset and length of each run. */
export function sparseMembers(map = [1024, 512, 4096, 4]) {
  const data = SPARSE.replaceAll('\0', '');
  const withPax = (records, stored = data) =>
    Buffer.concat([
      paxHeader([['name', 'db.pag'], ...records].map(([key, value]) => [`GNU.sparse.${key}`, value])),
      tarMember({ name: 'GNUSparseFile.0/db.pag', data: stored }),
    ]);
  const old = tarMember({ name: 'db.pag', type: 'S', data });
  map.forEach((value, index) => old.write(value.toString(8).padStart(11, '0'), 386 + 12 * index));
  old.write(SPARSE.length.toString(8), 483);
  sealTarHeader(old.subarray(0, 512));
  const size = ['size', SPARSE.length];
  return {
    S: old,
    '0.0': withPax([size, ...map.map((value, index) => [index % 2 ? 'numbytes' : 'offset', value])]),
    0.1: withPax([size, ['map', map.join()]]),
    '1.0': withPax(
      [
        ['major', 1],
        ['realsize', SPARSE.length],
      ],
      [map.length / 2, ...map, ''].join('\n').padEnd(512, '\0') + data,
    ),
  };
}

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
