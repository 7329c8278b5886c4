import { TCGETA, TCSETA, TCSETAF } from '../../abi/ioctls.js';
import { fileType, S_IFCHR } from '../../abi/file-modes.js';
import { O_RDONLY } from '../../abi/flags.js';
import { TTYS_NAME_START, UTMP } from '../../abi/system-files.js';
import { toByteString, viewOf } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { ECHO, ECHOE, ECHOK, ECHONL, TERMIO_SIZE } from '../../tty/termio.js';
import { USERS } from './account-files.js';
import { int, pointer, text, textPointer } from '../bridge/c-types.js';
import { readDirectory, readFile, statusOf } from '../bridge/files.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { routine } from '../bridge/routine.js';
import { STDERR, STDIN, STDIO, STDOUT, streamNumbered } from '../stdio/stream.js';
import { isTerminal } from './is-terminal.js';
import { variable } from '../bridge/variable.js';

const CONTROLLING_TERMINAL = '/dev/tty';
const NAME_LENGTH = 8;
const LOCAL_MODES = 6;
const ALL_ECHOES = ECHO | ECHOE | ECHOK | ECHONL;

const TERMINAL_NAME = variable({ number: 35, symbol: 'ttyname_text', size: 20 });
const LOGIN_NAME = variable({ number: 36, symbol: 'getlogin_text', size: 10 });
const USER_NAME = variable({ number: 37, symbol: 'cuserid_text', size: 10 });
const CONTROLLING_NAME = variable({ number: 38, symbol: 'ctermid_text', size: 10 });
const PASSWORD = variable({ number: 39, symbol: 'getpass_text', size: 10 });

const result = textPointer;

/** The very file in /dev if it is there, or else another name for the device. */
function* nameOfTerminal(guest: Guest, descriptor: number): Sleeping<ByteString | undefined> {
  const wanted = (yield* isTerminal(guest, descriptor)) && (yield* statusOf(guest, descriptor));
  if (!wanted) return undefined;
  const entries = yield* readDirectory(guest, '/dev');
  for (const { name } of [...entries.filter(({ ino }) => ino === wanted.ino), ...entries]) {
    const status = yield* statusOf(guest, `/dev/${name}`);
    if (status && fileType(status.mode) === S_IFCHR && status.rdev === wanted.rdev) return name;
  }
  return undefined;
}

function* standardTerminal(guest: Guest): Sleeping<ByteString | undefined> {
  for (const descriptor of [STDIN, STDOUT, STDERR]) {
    const name = yield* nameOfTerminal(guest, descriptor);
    if (name !== undefined) return name;
  }
  return undefined;
}

/** The terminal's line in /etc/ttys, from 1, which is also its place in /etc/utmp. */
function* slotOfTerminal(guest: Guest): Sleeping<number> {
  const name = yield* standardTerminal(guest);
  if (name === undefined) return FAILED;
  const lines = toByteString((yield* readFile(guest, '/etc/ttys')) ?? new Uint8Array()).split('\n');
  return lines.findIndex((line) => line.slice(TTYS_NAME_START) === name) + 1 || FAILED;
}

function* loginName(guest: Guest): Sleeping<ByteString> {
  const name = yield* standardTerminal(guest);
  const records = name === undefined ? undefined : yield* readFile(guest, '/etc/utmp');
  const format = UTMP[guest.process.program.version];
  for (let at = 0; records && at + format.size <= records.length; at += format.size) {
    const { line, user } = format.read(records.subarray(at));
    if (line === name) return user.split(' ')[0];
  }
  return '';
}

function* storeUserName(guest: Guest, buffer: number): Sleeping<number> {
  let name = yield* loginName(guest);
  if (name === '') {
    const entry = yield* USERS.find(guest, ((yield* guest.call('getuid')) << 16) >> 16);
    if (entry !== NULL) name = guest.text(guest.word(entry), NAME_LENGTH);
  }
  const address = guest.setText(buffer || guest.addressOf(USER_NAME), name);
  return name === '' ? NULL : address;
}

export const isatty = routine({
  number: 170,
  args: { descriptor: int },
  run: (guest, { descriptor }) => isTerminal(guest, descriptor),
});

export const ttyname = routine({
  number: 171,
  args: { descriptor: int },
  result,
  uses: [TERMINAL_NAME],
  *run(guest, { descriptor }) {
    const name = yield* nameOfTerminal(guest, descriptor);
    return name === undefined ? NULL : guest.setText(guest.addressOf(TERMINAL_NAME), `/dev/${name}`);
  },
});

export const ttyslot = routine({ number: 172, run: slotOfTerminal });

export const ctermid = routine({
  number: 173,
  args: { buffer: pointer },
  result,
  uses: [CONTROLLING_NAME],
  run: (guest, { buffer }) =>
    guest.setText(buffer || guest.addressOf(CONTROLLING_NAME), CONTROLLING_TERMINAL),
});

export const getlogin = routine({
  number: 174,
  result,
  uses: [LOGIN_NAME],
  *run(guest) {
    const name = yield* loginName(guest);
    return name === '' ? NULL : guest.setText(guest.addressOf(LOGIN_NAME), name);
  },
});

const naming = { result, uses: [USER_NAME, ...USERS.uses] };

export const cuserid = routine({
  ...naming,
  number: 175,
  args: { buffer: pointer },
  run: (guest, { buffer }) => storeUserName(guest, buffer),
});
export const logname = routine({ ...naming, number: 176, run: (guest) => storeUserName(guest, NULL) });

/** An interrupt ends the read, and is acted on only once the echo is back. */
export const getpass = routine({
  number: 177,
  args: { prompt: text },
  result: pointer,
  uses: [PASSWORD, ...STDIO],
  *run(guest, { prompt }) {
    const terminal = yield* guest.call('open', CONTROLLING_TERMINAL, O_RDONLY);
    if (terminal === FAILED) return NULL;
    const usual = new Uint8Array(TERMIO_SIZE);
    yield* guest.call('ioctl', terminal, TCGETA, usual);
    const silent = usual.slice();
    viewOf(silent).setUint16(LOCAL_MODES, viewOf(usual).getUint16(LOCAL_MODES, true) & ~ALL_ECHOES, true);
    yield* guest.call('ioctl', terminal, TCSETAF, silent);
    yield* streamNumbered(guest, STDERR).write(prompt);
    let typed = '';
    const byte = new Uint8Array(1);
    while ((yield* guest.call('read', terminal, byte, 1)) === 1 && toByteString(byte) !== '\n')
      typed += toByteString(byte);
    yield* streamNumbered(guest, STDERR).write('\n');
    yield* guest.call('ioctl', terminal, TCSETA, usual);
    yield* guest.call('close', terminal);
    return guest.setText(guest.addressOf(PASSWORD), typed.slice(0, NAME_LENGTH));
  },
});
