import { encodeUtf8, toByteString, type ByteString } from '../base/bytes.js';
import { findEntry } from '../libc-shim/termcap/entries.js';
import { readProgramFile } from '../process/exec.js';
import type { Display } from '../tty/terminal.js';
import { SUPER_USER } from '../vfs/permissions.js';
import { attempt } from '../vfs/stores/host-helpers.js';
import type { Vfs } from '../vfs/vfs.js';
import { DEFAULT_TERMCAP } from './default-termcap.js';

type Variables = Readonly<Record<string, string | undefined>>;

/** What every program's buffer for an entry holds, less the NUL. */
const MAX_ENTRY_LENGTH = 1023;
const MAX_INCLUDED = 32;
const FIELD = /(?:[\\^][^]|[^:])+/g;

const wholeNumber = (text = ''): number | undefined =>
  /^[1-9]\d{0,3}$/.test(text) ? Number(text) : undefined;

function guestTermcap(vfs: Vfs): ByteString {
  const from = { ...SUPER_USER, root: vfs.mounts.root, directory: vfs.mounts.root };
  const bytes = attempt(() => readProgramFile(vfs, vfs.paths.find(from, '/etc/termcap')));
  return bytes ? toByteString(bytes) : '';
}

/** With those of the entries that it includes, since not every library follows tc= from the environment. */
function capabilitiesOf(file: ByteString, name: ByteString, depth = 0): ByteString[] | undefined {
  const fields = depth < MAX_INCLUDED ? findEntry(file, name)?.match(FIELD)?.slice(1) : undefined;
  return fields
    ?.filter((field) => field.trim() !== '')
    .flatMap((field) =>
      field.startsWith('tc=') ? (capabilitiesOf(file, field.slice(3), depth + 1) ?? []) : field,
    );
}

/** A window's name often has a suffix that XENIX never knew, as in xterm-direct. */
function ourCapabilities(name: ByteString): ByteString[] | undefined {
  return capabilitiesOf(DEFAULT_TERMCAP, name) ?? capabilitiesOf(DEFAULT_TERMCAP, name.split(/[-.]/)[0]);
}

/** The first mention of a capability is the one that counts, and the last ones go if there is no room. */
function entryOf(name: string, capabilities: readonly ByteString[]): string {
  let entry = `xr|${name}:`;
  const seen = new Set<string>();
  for (const capability of capabilities) {
    // The environment is UTF-8 here, and a termcap file is bytes.
    const field = capability.replace(/[\x80-\xff]/g, (byte) => `\\${byte.charCodeAt(0).toString(8)}`);
    if (!seen.has(field.slice(0, 2)) && entry.length + field.length < MAX_ENTRY_LENGTH) entry += `${field}:`;
    seen.add(field.slice(0, 2));
  }
  return entry;
}

/**
 * The variables that describe a terminal other than the console. The guest's own entry is the one that its programs
 * were set up with, so TERMCAP is set only to stand in for a missing one, or to put a window's size before it.
 */
export function terminalEnvironment(vfs: Vfs, display: Display, given: Variables = {}): Variables {
  const TERM = given.TERM ?? display.term ?? '';
  const name = encodeUtf8(TERM);
  const size = display.windowSize?.();
  const own = capabilitiesOf(guestTermcap(vfs), name);
  const capabilities = own ?? ourCapabilities(name);
  if (!size) return { TERM, TERMCAP: own || !capabilities ? undefined : entryOf(TERM, capabilities) };
  // Some programs have no room for a large screen.
  const [columns, rows] = [wholeNumber(given.COLUMNS) ?? size.columns, wholeNumber(given.LINES) ?? size.rows];
  const sizes = [`co#${columns}`, `li#${rows}`];
  const isRight = sizes.every((field) => own?.find((each) => each.startsWith(field.slice(0, 3))) === field);
  return {
    TERM,
    TERMCAP: isRight || !capabilities ? undefined : entryOf(TERM, [...sizes, ...capabilities]),
    COLUMNS: String(columns),
    LINES: String(rows),
  };
}
