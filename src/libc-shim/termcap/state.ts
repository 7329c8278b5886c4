import { toByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { findInEnvironment } from '../process/find-variable.js';
import { readFile } from '../bridge/files.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { findEntry, motion, padded } from './entries.js';
import { STDERR } from '../stdio/stream.js';
import { variable } from '../bridge/variable.js';
import type { Variable } from '../bridge/variable.js';

export const ENTRY_SIZE = 1024;
const MAX_INCLUDES = 32;

/** Points at the buffer that the last tgetent filled. */
export const ENTRY = variable({ number: 500, symbol: 'termcap_entry', size: 2 });
export const UP = variable({ number: 501, symbol: '_UP', size: 2 });
export const BACKSPACE = variable({ number: 502, symbol: '_BC', size: 2 });
export const PAD = variable({ number: 503, symbol: '_PC', size: 1 });
export const SPEED = variable({ number: 504, symbol: '_ospeed', size: 2 });

/** The text that a variable points at, unless it is NULL. */
export function textOf(guest: Guest, pointer: Variable): ByteString | undefined {
  const address = guest.get(pointer);
  return address === NULL ? undefined : guest.text(address);
}

export function environmentText(guest: Guest, name: ByteString): ByteString {
  const address = findInEnvironment(guest, name);
  return address === NULL ? '' : guest.text(address);
}

export function motionTo(guest: Guest, template: ByteString, column: number, row: number): ByteString {
  return motion(template, column, row, { up: textOf(guest, UP), left: textOf(guest, BACKSPACE) });
}

export function withPadding(guest: Guest, text: ByteString, lines: number): ByteString {
  return padded(text, lines, guest.get(SPEED), guest.byte(guest.addressOf(PAD)));
}

function* complain(guest: Guest, message: ByteString): Sleeping<void> {
  yield* guest.call('write', STDERR, message, message.length);
}

/** TERMCAP is the entry for TERM, or else the path of the file. Gives the entry, or what tgetent must. */
function* lookUp(guest: Guest, name: ByteString, includes: number): Sleeping<ByteString | number> {
  const setting = environmentText(guest, 'TERMCAP');
  const isPath = setting.startsWith('/');
  let entry: ByteString | undefined = setting;
  if (isPath || setting === '' || (environmentText(guest, 'TERM') || name) !== name) {
    const file = yield* readFile(guest, isPath ? setting : '/etc/termcap');
    if (!file) return FAILED;
    entry = findEntry(toByteString(file), name);
  }
  const include = entry === undefined ? null : /(?<=:)tc=([^:]*):?$/.exec(entry);
  if (!include) return entry ?? 0;
  if (includes === MAX_INCLUDES) yield* complain(guest, 'Infinite tc= loop\n');
  const other = includes < MAX_INCLUDES ? yield* lookUp(guest, include[1], includes + 1) : 0;
  return typeof other === 'string'
    ? include.input.slice(0, include.index) + other.slice(other.indexOf(':') + 1)
    : 0;
}

/** 1, or 0 for an unknown terminal, or FAILED without a file. Uses ENTRY and ENVIRON. */
export function* loadEntry(guest: Guest, buffer: number, name: ByteString): Sleeping<number> {
  guest.set(ENTRY, buffer);
  const entry = yield* lookUp(guest, name, 0);
  if (typeof entry === 'number') return entry;
  if (entry.length >= ENTRY_SIZE) yield* complain(guest, 'Termcap entry too long\n');
  guest.setText(buffer, entry.slice(0, ENTRY_SIZE - 1));
  return 1;
}
