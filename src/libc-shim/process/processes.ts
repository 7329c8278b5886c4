import { offsetOf } from '../../abi/address.js';
import { F_DUPFD } from '../../abi/flags.js';
import { MAX_DESCRIPTORS_SYSTEM_V } from '../../abi/limits.js';
import { SIG_IGN, SIGALRM, SIGHUP, SIGINT, SIGIOT, SIGQUIT } from '../../abi/signals.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { text, textPointer, unsigned } from '../bridge/c-types.js';
import { FAILED, NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { Callback, routine } from '../bridge/routine.js';
import { adopt, unusedStream } from '../stdio/opening.js';
import { STDIN, STDIO, STDOUT, stream, streamPointer } from '../stdio/stream.js';
import { LINK_TABLE } from '../bridge/stub-format.js';
import { ENVIRON, variable } from '../bridge/variable.js';

/** The program's own stub, so that parent and child both come back into the routine. */
const FORK = variable({ number: 40, symbol: '_fork' });
/** By descriptor. */
const PIPED_CHILDREN = variable({ number: 41, symbol: 'popen_children', size: 2 * MAX_DESCRIPTORS_SYSTEM_V });
const NO_SHELL_STATUS = { system: 127, popen: 1 };

function* becomeShell(guest: Guest, command: number, failureStatus: number): Sleeping<void> {
  const words = [guest.lend('sh'), guest.lend('-c'), command, NULL];
  const list = guest.setWords(guest.lend(new Uint8Array(2 * words.length)), words);
  if ((yield* guest.call('execve', '/bin/sh', list, guest.get(ENVIRON))) === FAILED)
    yield* guest.call('exit', failureStatus);
}

/** Gives the child's status. Any other child that ends meanwhile is lost, as on XENIX. */
function* awaitChild(guest: Guest, pid: number, ignored: readonly number[]): Sleeping<number> {
  const actions = [];
  for (const signal of ignored) actions.push(offsetOf(yield* guest.call('signal', signal, SIG_IGN)));
  let ended;
  do ended = yield* guest.call('wait');
  while (ended !== FAILED && (ended & 0xffff) !== pid);
  for (const [index, signal] of ignored.entries()) yield* guest.call('signal', signal, actions[index]);
  return ended >> 16;
}

function* closeAll(guest: Guest, ...descriptors: number[]): Sleeping<void> {
  for (const descriptor of descriptors) yield* guest.call('close', descriptor);
}

function isReading(mode: ByteString): boolean {
  return mode.startsWith('r');
}

export const system = routine({
  number: 180,
  args: { command: textPointer },
  uses: [FORK, ENVIRON],
  run: (guest) => new Callback(guest.addressOf(FORK), []),
  resume(guest, { command }, { answer: pid }) {
    if (pid === FAILED) return FAILED;
    return pid === 0
      ? becomeShell(guest, command, NO_SHELL_STATUS.system)
      : awaitChild(guest, pid, [SIGINT, SIGQUIT]);
  },
});

export const popen = routine({
  number: 181,
  args: { command: textPointer, mode: text },
  result: streamPointer,
  uses: [FORK, PIPED_CHILDREN, ENVIRON, ...STDIO],
  *run(guest, { mode }) {
    const ends = yield* guest.call('pipe');
    if (ends === FAILED) return NULL;
    const [reader, writer] = [ends & 0xffff, ends >> 16];
    return new Callback(guest.addressOf(FORK), [], isReading(mode) ? [reader, writer] : [writer, reader]);
  },
  *resume(guest, { command, mode }, { state: [ours, theirs], answer: pid }) {
    if (pid === 0) {
      const standard = isReading(mode) ? STDOUT : STDIN;
      yield* closeAll(guest, ours);
      if (theirs !== standard) {
        yield* closeAll(guest, standard);
        yield* guest.call('fcntl', theirs, F_DUPFD, standard);
        yield* closeAll(guest, theirs);
      }
      return yield* becomeShell(guest, command, NO_SHELL_STATUS.popen);
    }
    yield* closeAll(guest, theirs);
    guest.setWord(guest.addressOf(PIPED_CHILDREN) + 2 * ours, pid);
    const opened = pid === FAILED ? NULL : yield* adopt(unusedStream(guest), ours, mode);
    if (opened === NULL) yield* closeAll(guest, ours);
    return opened;
  },
});

export const pclose = routine({
  number: 182,
  args: { stream },
  uses: [PIPED_CHILDREN, ...STDIO],
  *run(guest, { stream }) {
    const pid = guest.word(guest.addressOf(PIPED_CHILDREN) + 2 * stream.descriptor);
    yield* stream.close();
    return yield* awaitChild(guest, pid, [SIGINT, SIGQUIT, SIGHUP]);
  },
});

/** Gives the seconds that it did not sleep. */
function* pauseFor(guest: Guest, seconds: number): Sleeping<number> {
  yield* guest.call('alarm', seconds);
  yield* guest.call('pause');
  return yield* guest.call('alarm', 0);
}

export const sleep = routine({
  number: 183,
  args: { seconds: unsigned },
  result: unsigned,
  *run(guest, { seconds }) {
    if (seconds === 0) return 0;
    const earlier = yield* guest.call('alarm', 0);
    if (earlier > 0 && earlier <= seconds) {
      const left = yield* pauseFor(guest, earlier);
      if (left > 0) yield* guest.call('alarm', left);
      return seconds - earlier + left;
    }
    // Any handler will do. It never runs, since putting the old action back discards the pending signal.
    const action = yield* guest.call('signal', SIGALRM, guest.linkWord(LINK_TABLE.resume));
    const left = yield* pauseFor(guest, seconds);
    yield* guest.call('signal', SIGALRM, offsetOf(action));
    if (earlier > 0) yield* guest.call('alarm', earlier - seconds + left);
    return left;
  },
});

export const abort = routine({
  number: 184,
  *run(guest) {
    return yield* guest.call('kill', yield* guest.call('getpid'), SIGIOT);
  },
});
