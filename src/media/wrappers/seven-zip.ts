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
import { type Member, UnpackedBytes } from './unpacked.js';

const SIGNATURE = '7z\xbc\xaf\x27\x1c';
const START = { length: 32, crc: 8, directory: 12, directorySize: 20 };
const STEP = 0x10000;
const UNSUPPORTED = /unknown codec|unexpected codec|not supported|unsupported/i;
/** WebAssembly's memory never shrinks, so an instance that has grown past this is dropped. */
const MEMORY_KEPT = 64 * MEBIBYTE;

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

function readMembers(library: LibarchiveWasm, archive: number, name: string, allowance: Allowance): Member[] {
  const buffer = library.module._malloc(STEP);
  const members: Member[] = [];
  for (let entry; (entry = library.read_next_entry(archive));) {
    allowance.spendMembers(1);
    if (library.entry_filetype(entry) !== S_IFREG) continue;
    if (library.entry_is_encrypted(entry)) throw notRead(name, 'an encrypted 7z archive', SEVEN_ZIP);
    const member = printable(encodeUtf8(library.entry_pathname(entry)));
    const size = library.entry_size(entry) >>> 0;
    allowance.expectBytes(size);
    const medium = new UnpackedBytes(allowance);
    let fault: string | undefined;
    try {
      for (let count; (count = library.read_data(archive, buffer, STEP));)
        medium.append(new Uint8Array(library.module.HEAP8.buffer, buffer, count));
    } catch (error) {
      if (error instanceof InputError || error instanceof WebAssembly.RuntimeError) throw error;
      if (UNSUPPORTED.test(String(error))) throw notRead(name, 'a 7z archive of a rare method', SEVEN_ZIP);
      fault = `the 7z data is damaged: ${medium.size} of its ${size} bytes were read, and any may be wrong`;
    }
    members.push({ name: member, medium, fault });
  }
  library.module._free(buffer);
  return members;
}

function unpack(library: LibarchiveWasm, disk: Disk, name: string, allowance: Allowance): Member[] {
  const { module } = library;
  const copy = module._malloc(disk.size);
  if (unlessDamaged(() => disk.read(0, new Uint8Array(module.HEAP8.buffer, copy, disk.size))) === undefined)
    throw new InputError(`${name}: a sector of the 7z file is unreadable`);
  const archive = library.read_new_memory(copy, disk.size);
  const members = readMembers(library, archive, name, allowance);
  // The library ends the list in the same way at an error.
  const problem = library.error_string(archive);
  library.read_free(archive);
  module._free(copy);
  if (/encrypted/.test(problem)) throw notRead(name, 'an encrypted 7z archive', SEVEN_ZIP);
  if (problem && members.length === 0)
    throw new InputError(`${name}: the 7z file's list of members is damaged`);
  if (problem) {
    const last = members.pop()!;
    const fault = last.fault ?? 'the 7z data is damaged here';
    members.push({ ...last, fault: `${fault}; any member after it is lost` });
  }
  return members;
}

export async function unSevenZip(disk: Disk, name: string, allowance: Allowance): Promise<Member[]> {
  requireWhole(disk, name);
  // The library wants the whole file in its memory.
  allowance.expectBytes(disk.size);
  const { libarchiveWasm } = exportsOf(await import('libarchive-wasm'));
  const library = idle ?? (await libarchiveWasm());
  idle = undefined;
  try {
    const members = unpack(library, disk, name, allowance);
    if (library.module.HEAP8.length <= MEMORY_KEPT) idle = library;
    return members;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: the 7z file is damaged`);
  }
}
