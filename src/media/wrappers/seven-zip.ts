import type { LibarchiveWasm } from 'libarchive-wasm';
import { S_IFREG } from '../../abi/file-modes.js';
import { encodeUtf8, printable, viewOf } from '../../base/bytes.js';
import { InputError } from '../../base/input-error.js';
import type { Disk } from '../../host/disk.js';
import { type Allowance, MEBIBYTE } from '../limits.js';
import { tryRead, unlessDamaged } from '../medium.js';
import { crc32 } from './checksums.js';
import { exportsOf } from './common-js.js';
import { notRead, SEVEN_ZIP } from './foreign.js';
import { hasSignature } from './signature.js';
import { type Member, UnpackedBytes, type Unwrapped } from './unpacked.js';

const SIGNATURE = '7z\xbc\xaf\x27\x1c';
const START = { length: 32, crc: 8, directory: 12, directorySize: 20 };
const STEP = 0x10000;
const UNSUPPORTED = /unknown codec|unexpected codec|not supported|unsupported/i;
const WRONG_CHECKSUM = /bad CRC/;
/** WebAssembly's memory never shrinks, so an instance that has grown past this is dropped. */
const MEMORY_KEPT = 64 * MEBIBYTE;

interface Reading {
  readonly library: LibarchiveWasm;
  /** These two are addresses in its memory. */
  readonly archive: number;
  readonly buffer: number;
  readonly name: string;
  readonly allowance: Allowance;
}

let idle: LibarchiveWasm | undefined;

export function isSevenZip(disk: Disk): boolean {
  return hasSignature(disk, 0, SIGNATURE);
}

function requireWhole(disk: Disk, name: string): void {
  const start = tryRead(disk, 0, START.length);
  const view = start && viewOf(start);
  if (!view || crc32(start.subarray(START.directory)) !== view.getUint32(START.crc, true))
    throw new InputError(`${name}: the header of this 7z file is cut short or damaged`);
  const end = view.getBigUint64(START.directory, true) + view.getBigUint64(START.directorySize, true);
  if (START.length + Number(end) > disk.size)
    throw new InputError(
      `${name}: the 7z file is cut short; if it is the first of several pieces, join them`,
    );
}

/** Answers the library's complaint, if it has one. */
function readData(
  library: LibarchiveWasm,
  archive: number,
  buffer: number,
  take: (bytes: Uint8Array) => void,
): string | undefined {
  for (;;) {
    let count;
    try {
      count = library.read_data(archive, buffer, STEP);
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) throw error;
      return String(error);
    }
    if (count === 0) return undefined;
    take(new Uint8Array(library.module.HEAP8.buffer, buffer, count));
  }
}

function readMember({ library, archive, buffer, name, allowance }: Reading, size: number): Unwrapped {
  const medium = new UnpackedBytes(allowance);
  const complaint = readData(library, archive, buffer, (bytes) => medium.append(bytes));
  if (complaint === undefined) return { medium };
  if (UNSUPPORTED.test(complaint)) throw notRead(name, 'a 7z archive of a rare method', SEVEN_ZIP);
  if (!WRONG_CHECKSUM.test(complaint))
    return { medium, fault: `the 7z data is damaged after ${medium.size} of its ${size} bytes` };
  // The call that failed has put bytes in the buffer without counting them, and those after them are still to come.
  const uncounted = new Uint8Array(library.module.HEAP8.buffer, buffer, STEP).slice();
  const rest: Uint8Array[] = [];
  readData(library, archive, buffer, (bytes) => rest.push(bytes.slice()));
  const missing = rest.reduce((count, bytes) => count - bytes.length, size - medium.size);
  for (const bytes of [uncounted.subarray(0, Math.max(0, missing)), ...rest]) medium.append(bytes);
  return { medium, fault: `the 7z data is damaged: its ${medium.size} bytes fail their checksum` };
}

function readMembers(reading: Reading): Member[] {
  const { library, archive, name, allowance } = reading;
  const members: Member[] = [];
  for (let entry; (entry = library.read_next_entry(archive));) {
    allowance.spendMembers(1);
    if (library.entry_filetype(entry) !== S_IFREG) continue;
    if (library.entry_is_encrypted(entry)) throw notRead(name, 'an encrypted 7z archive', SEVEN_ZIP);
    const size = library.entry_size(entry) >>> 0;
    allowance.expectBytes(size);
    members.push({
      name: printable(encodeUtf8(library.entry_pathname(entry))),
      ...readMember(reading, size),
    });
  }
  // The library ends the list in the same way at an error.
  const complaint = library.error_string(archive);
  if (!complaint) return members;
  if (/encrypted/.test(complaint)) throw notRead(name, 'an encrypted 7z archive', SEVEN_ZIP);
  const last = members.pop();
  if (!last) throw new InputError(`${name}: the 7z file's list of members is damaged`);
  return [
    ...members,
    { ...last, fault: `${last.fault ?? 'the 7z data is damaged here'}; any member after it is lost` },
  ];
}

function unpack(library: LibarchiveWasm, disk: Disk, name: string, allowance: Allowance): Member[] {
  const { module } = library;
  const buffer = module._malloc(STEP + disk.size);
  if (buffer === 0)
    throw new InputError(`${name}: there is not the memory for this 7z file; unpack it first`);
  const copy = new Uint8Array(module.HEAP8.buffer, buffer + STEP, disk.size);
  let archive = 0;
  try {
    if (unlessDamaged(() => disk.read(0, copy)) === undefined)
      throw new InputError(`${name}: a sector of the 7z file is unreadable`);
    archive = library.read_new_memory(buffer + STEP, disk.size);
    return readMembers({ library, archive, buffer, name, allowance });
  } finally {
    if (archive) library.read_free(archive);
    module._free(buffer);
  }
}

export async function unSevenZip(disk: Disk, name: string, allowance: Allowance): Promise<Member[]> {
  requireWhole(disk, name);
  // The library wants the whole file in its memory.
  allowance.expectBytes(disk.size);
  const { libarchiveWasm } = exportsOf(await import('libarchive-wasm'));
  const library = idle ?? (await libarchiveWasm());
  idle = undefined;
  let isSound = true;
  try {
    return unpack(library, disk, name, allowance);
  } catch (error) {
    if (error instanceof InputError) throw error;
    isSound = false;
    throw new InputError(`${name}: the 7z file is damaged`);
  } finally {
    if (isSound && library.module.HEAP8.length <= MEMORY_KEPT) idle = library;
  }
}
