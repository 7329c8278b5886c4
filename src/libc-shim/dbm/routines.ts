import { O_RDONLY, O_RDWR } from '../../abi/flags.js';
import { toByteString } from '../../base/bytes.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { pointer, text } from '../bridge/c-types.js';
import type { CType } from '../bridge/c-types.js';
import { Database } from './database.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { hashOf, PAGE_SIZE, writePage } from './pages.js';
import type { Pairs } from './pages.js';
import { routine } from '../bridge/routine.js';
import { STDIO, STDOUT, streamNumbered } from '../stdio/stream.js';
import { variable } from '../bridge/variable.js';

/** Whether a database is open, and the descriptors of its .pag and .dir files. */
const FILES = variable({ number: 520, symbol: 'dbm_files', size: 6 });
/** What the results point into. */
const PAGE = variable({ number: 521, symbol: 'dbm_page', size: PAGE_SIZE });

const datum: CType<ByteString> = {
  ...text,
  spelling: 'datum',
  size: 4,
  read: (guest, address) => toByteString(guest.bytes(guest.word(address), guest.word(address + 2))),
};
/** Where the caller wants the datum that is returned. It has no place in the C declaration. */
const into = { ...pointer, spelling: '' };
const reading = { result: { ...pointer, spelling: 'datum' }, uses: [FILES, PAGE] };

function opened(guest: Guest): Database {
  const files = guest.addressOf(FILES);
  const descriptor = (index: number): number => (guest.word(files) ? guest.word(files + 2 * index) : FAILED);
  return new Database(guest, descriptor(1), descriptor(2));
}

/** XENIX's dbm says what is wrong on standard output. */
function* refuse(guest: Guest, message: ByteString): Sleeping<number> {
  yield* streamNumbered(guest, STDOUT).write(`${message}\n`);
  return FAILED;
}

/** The whole page goes to the program, so that a key stays valid while its value is fetched. */
function give(
  guest: Guest,
  target: number,
  pairs: Pairs | undefined,
  key: ByteString,
  part: 'key' | 'value',
): number {
  if (!pairs?.has(key)) return guest.setWords(target, [NULL, 0]);
  const page = guest.setBytes(guest.addressOf(PAGE), writePage(pairs) ?? new Uint8Array(PAGE_SIZE));
  const item = 2 * [...pairs.keys()].indexOf(key) + (part === 'key' ? 0 : 1);
  return guest.setWords(target, [
    page + guest.word(page + 2 + 2 * item),
    (part === 'key' ? key : pairs.get(key)!).length,
  ]);
}

function* giveKeyAfter(guest: Guest, target: number, previous?: ByteString): Sleeping<number> {
  const found = yield* opened(guest).keyAfter(previous);
  return give(guest, target, found?.bucket.pairs, found?.key ?? '', 'key');
}

export const dbminit = routine({
  number: 520,
  args: { name: text },
  uses: [FILES, ...STDIO],
  *run(guest, { name }) {
    if (guest.get(FILES)) return yield* refuse(guest, 'dbminit may only be called once.');
    const descriptors = [];
    for (const path of [`${name}.pag`, `${name}.dir`]) {
      const descriptor = yield* guest.call('open', path, O_RDWR);
      descriptors.push(descriptor === FAILED ? yield* guest.call('open', path, O_RDONLY) : descriptor);
    }
    if (descriptors.includes(FAILED)) return yield* refuse(guest, `cannot open database ${name}`);
    guest.setWords(guest.addressOf(FILES), [1, ...descriptors]);
    return 0;
  },
});

export const fetch = routine({
  ...reading,
  number: 521,
  args: { into, key: datum },
  differs: 'A damaged page holds no keys and takes none, where XENIX aborts.',
  *run(guest, { into, key }) {
    return give(guest, into, (yield* opened(guest).bucketFor(hashOf(key))).pairs, key, 'value');
  },
});

export const store = routine({
  number: 522,
  args: { key: datum, value: datum },
  uses: [FILES, ...STDIO],
  differs:
    'Reports a failed write, and refuses a pair of 506 or 507 bytes, for which XENIX splits pages without end.',
  *run(guest, { key, value }) {
    if (!writePage([[key, value]])) return yield* refuse(guest, 'entry too big');
    return (yield* opened(guest).change(key, value)) ? 0 : FAILED;
  },
});

export const remove = routine({
  number: 523,
  name: 'delete',
  args: { key: datum },
  uses: [FILES],
  *run(guest, { key }) {
    return (yield* opened(guest).change(key, undefined)) ? 0 : FAILED;
  },
});

export const firstkey = routine({
  ...reading,
  number: 524,
  args: { into },
  run: (guest, { into }) => giveKeyAfter(guest, into),
});

export const nextkey = routine({
  ...reading,
  number: 525,
  args: { into, key: datum },
  run: (guest, { into, key }) => giveKeyAfter(guest, into, key),
});
