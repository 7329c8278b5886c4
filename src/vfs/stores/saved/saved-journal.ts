import { isSavedRecord, type SavedRecord } from './saved-records.js';
import { EMPTY_SEAL, extendSeal, type Seal } from './saved-seal.js';

export const HEADER = { format: 'xrun-save', version: 1 } as const;

/** What it takes to go on writing a journal. */
export interface JournalEnd {
  readonly offset: number;
  /** Whether a newline has to come before the next line. */
  readonly isUnterminated: boolean;
  /** Of all its lines. */
  readonly seal: Seal;
}

export interface Journal {
  /** Undefined without a header. */
  readonly version: number | undefined;
  /** Every line that can be read. */
  readonly records: readonly SavedRecord[];
  /** The last of those, written by a run that never closed the folder. */
  readonly unsealed: readonly SavedRecord[];
  /** What is wrong that no kill or power cut would explain, as in "its journal is ...". */
  readonly damage: string | undefined;
  /** Undefined if it is damaged or in UTF-16, and has to be rewritten first. */
  readonly end: JournalEnd | undefined;
}

const NEWLINE = 0x0a;
const JOINED_LINES = /\}\s*\{"(file|in)"/;
const UTF16_MARKS: Readonly<Record<string, string>> = { '255,254': 'utf-16le', '254,255': 'utf-16be' };

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function versionIn(value: unknown): number | undefined {
  const { format, version } = Object(value) as { format?: unknown; version?: unknown };
  return format === HEADER.format && typeof version === 'number' ? version : undefined;
}

/** A kill can leave half a line at the end, and a power cut, zeros. */
function lengthWithoutTornEnd(bytes: Uint8Array): number {
  const written = bytes.findLastIndex((byte) => byte !== 0 && byte !== NEWLINE) + 1;
  const firstZero = bytes.indexOf(0, written);
  const length = firstZero < 0 ? bytes.length : firstZero;
  const lastLine = bytes.subarray(0, length).findLastIndex((byte) => byte === NEWLINE || byte === 0) + 1;
  const text = new TextDecoder().decode(bytes.subarray(lastLine, length));
  return parse(text) === undefined && !JOINED_LINES.test(text) ? lastLine : length;
}

/** Each number is described before it is used, unless a line is gone or out of place. */
function usesUnknownFile(records: readonly SavedRecord[]): boolean {
  const known = new Set<number | null>([null]);
  for (const record of records) {
    if ('file' in record) known.add(record.file);
    else if (!known.has(record.in) || !known.has(record.is)) return true;
  }
  return false;
}

/** Takes what it can from any bytes at all. Line endings, blank lines and byte-order marks make no difference. */
export function readJournal(bytes: Uint8Array, sealed: Seal = EMPTY_SEAL): Journal {
  const utf16 = UTF16_MARKS[bytes.subarray(0, 2).join()] as string | undefined;
  const offset = utf16 ? bytes.length : lengthWithoutTornEnd(bytes);
  const lines = new TextDecoder(utf16)
    .decode(bytes.subarray(0, offset))
    .split(/\r*\n|\r/)
    // A NUL that stands for a newline need not cost two lines.
    .flatMap((line, index) => line.split('\0').map((part) => ({ text: part.trim(), number: index + 1 })))
    .filter(({ text }) => text !== '');
  const texts = lines.map(({ text }) => text);
  const values = texts.map(parse);
  const records = values.filter(isSavedRecord);
  const version = versionIn(values[0]);
  const bad = values.findIndex((value, index) => (index ? !isSavedRecord(value) : version === undefined));
  const vouched = extendSeal(EMPTY_SEAL, texts.slice(0, sealed.lines));

  let damage;
  if (lines.length === 0) damage = 'is empty or gone';
  else if (bad >= 0) damage = `is damaged at line ${lines[bad].number}`;
  else if (vouched.lines !== sealed.lines || vouched.hash !== sealed.hash || usesUnknownFile(records))
    damage = 'is not as xrun wrote it';
  const seal = extendSeal(vouched, texts.slice(sealed.lines));
  return {
    version,
    records,
    unsealed: values.slice(sealed.lines).filter(isSavedRecord),
    damage,
    end: utf16 || damage ? undefined : { offset, isUnterminated: bytes[offset - 1] !== NEWLINE, seal },
  };
}
