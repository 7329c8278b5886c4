import { EINVAL, ENOMEM, ERANGE } from '../../abi/errno.js';
import { F_OK } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { int, pointer, textPointer } from '../bridge/c-types.js';
import { readDirectory, statusOf } from '../bridge/files.js';
import type { Status } from '../bridge/files.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { allocate, HEAP } from '../memory/heap.js';
import { routine } from '../bridge/routine.js';
import { openInto, unusedStream } from '../stdio/opening.js';
import { STDIO, streamPointer } from '../stdio/stream.js';
import { variable } from '../bridge/variable.js';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const TEMPORARY_COUNT = variable({ number: 48, symbol: 'tmpnam_count', size: 2 });
const TEMPORARY_NAME = variable({ number: 49, symbol: 'tmpnam_text', size: 20 });

/** The trailing Xs become the process id, and then the first of them a letter, until the name is unused. */
function* unusedName(guest: Guest, template: ByteString): Sleeping<ByteString | undefined> {
  const stem = template.replace(/X*$/, '');
  const length = template.length - stem.length;
  const pid = String((yield* guest.call('getpid')) & 0xffff).padStart(length, '0');
  const digits = pid.slice(pid.length - length);
  const others = length === 0 ? [] : Array.from(LETTERS.slice(0, -1), (letter) => letter + digits.slice(1));
  for (const ending of [digits, ...others]) {
    if ((yield* guest.call('access', stem + ending, F_OK)) === FAILED) return stem + ending;
  }
  return undefined;
}

function* temporaryName(guest: Guest): Sleeping<ByteString> {
  const count = guest.get(TEMPORARY_COUNT);
  guest.set(TEMPORARY_COUNT, count + 1);
  const letters = [0, 1, 2].map(
    (place) => LETTERS[Math.floor(count / LETTERS.length ** place) % LETTERS.length],
  );
  return (yield* unusedName(guest, `/usr/tmp/${letters.join('')}XXXXXX`)) ?? '/';
}

export const mktemp = routine({
  number: 210,
  args: { template: textPointer },
  result: textPointer,
  uses: [TEMPORARY_NAME],
  *run(guest, { template }) {
    const name = yield* unusedName(guest, guest.text(template));
    return name === undefined
      ? guest.setText(guest.addressOf(TEMPORARY_NAME), '/')
      : guest.setText(template, name);
  },
});

export const tmpnam = routine({
  number: 211,
  args: { buffer: pointer },
  result: textPointer,
  uses: [TEMPORARY_COUNT, TEMPORARY_NAME],
  *run(guest, { buffer }) {
    return guest.setText(buffer || guest.addressOf(TEMPORARY_NAME), yield* temporaryName(guest));
  },
});

export const tmpfile = routine({
  number: 212,
  result: streamPointer,
  uses: [TEMPORARY_COUNT, ...STDIO],
  *run(guest) {
    const name = yield* temporaryName(guest);
    const opened = yield* openInto(unusedStream(guest), name, 'w+');
    if (opened !== NULL) yield* guest.call('unlink', name);
    return opened;
  },
});

function isSameFile(left: Status | undefined, right: Status): boolean {
  return left?.dev === right.dev && left.ino === right.ino;
}

/** An entry for a mount point holds the number of the covered directory, so there each must be asked. */
function* nameIn(
  guest: Guest,
  path: ByteString,
  parent: Status,
  child: Status,
): Sleeping<ByteString | undefined> {
  for (const { ino, name } of yield* readDirectory(guest, path)) {
    if (name === '.' || name === '..' || (parent.dev === child.dev && ino !== child.ino)) continue;
    if (isSameFile(yield* statusOf(guest, `${path}/${name}`), child)) return name;
  }
  return undefined;
}

function* workingDirectory(guest: Guest): Sleeping<ByteString | undefined> {
  let found = '';
  let child = yield* statusOf(guest, '.');
  for (let path = '..'; child; path += '/..') {
    const parent = yield* statusOf(guest, path);
    if (isSameFile(parent, child)) return found || '/';
    const name = parent && (yield* nameIn(guest, path, parent, child));
    if (name === undefined) break;
    found = `/${name}${found}`;
    child = parent;
  }
  return undefined;
}

export const getcwd = routine({
  number: 213,
  args: { buffer: pointer, size: int },
  result: textPointer,
  uses: HEAP,
  differs: 'Reads the directories itself, where XENIX runs pwd, so it needs no shell.',
  *run(guest, { buffer, size }) {
    if (size <= 0) return guest.fail(EINVAL, NULL);
    const path = yield* workingDirectory(guest);
    if (path === undefined) return NULL;
    // The manual asks for two spare bytes.
    if (path.length + 2 > size) return guest.fail(ERANGE, NULL);
    const target = buffer || (yield* allocate(guest, size));
    return target === NULL ? guest.fail(ENOMEM, NULL) : guest.setText(target, path);
  },
});
