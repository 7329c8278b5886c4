/**
 * Stands in for lp and lpr, whose daemons are not running. Each copy of each file, or of standard input, goes to
 * /dev/lp unchanged as one job, with its printer's names. The options for banners and mail have nothing to do.
 */
import { isDirectory } from '../../abi/file-modes.js';
import { O_WRONLY } from '../../abi/flags.js';
import { LP_NAMES, LP_NAMES_SIZE } from '../../abi/ioctls.js';
import { fromByteString, toByteString, type ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDIN } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, UsageError } from '../runtime/errors.js';
import { failureOf } from './copying.js';
import { optional, succeeds } from './paths.js';

const PRINTER = '/dev/lp';
const SPOOL = '/usr/spool/lp';
const IGNORED = 'bchlmsw';
const WITH_VALUE = 'dfotP';

interface Request {
  copies: number;
  removes: boolean;
  destination?: ByteString | undefined;
  names: ByteString[];
  readonly files: ByteString[];
}

/** Options may follow files. */
function parseRequest([name, ...words]: readonly ByteString[]): Request {
  const request: Request = { copies: 1, removes: false, names: [], files: [] };
  for (let word; (word = words.shift()) !== undefined;) {
    if (!/^-./s.test(word)) {
      request.files.push(word);
      continue;
    }
    for (let at = 1; at < word.length; at++) {
      const [letter, rest] = [word[at], word.slice(at + 1)];
      // lpr's -n has no number: it asks not to be sent mail.
      const isCount = 'n#'.includes(letter) && /^0*\d{1,4}$/.test(rest || (words[0] ?? ''));
      if (isCount || WITH_VALUE.includes(letter)) {
        const value = rest || words.shift();
        if (isCount) request.copies = Math.max(1, Number(value));
        if ('dP'.includes(letter)) request.destination = value;
        break;
      }
      if (letter === 'r') request.removes = true;
      else if (letter === 'T') request.names = ['terminal'];
      else if (!`n#${IGNORED}`.includes(letter)) throw new UsageError(`${name}: unknown option ${word}`);
    }
  }
  return request;
}

/** One of the spooler's files, which are short. */
function* spoolLines(self: CommandProcess, path: ByteString): Sleeping<ByteString[]> {
  const file = yield* optional(self.open(`${SPOOL}/${path}`));
  if (file === undefined) return [];
  const bytes = yield* optional(self.read(file));
  yield* attempt(self.close(file));
  return bytes
    ? toByteString(bytes)
        .split('\n')
        .filter((line) => line !== '')
    : [];
}

/** A system that was set up for printing says what its default is, which printers a class has, and their devices. */
function* namesOfPrinter(self: CommandProcess, given: ByteString | undefined): Sleeping<ByteString[]> {
  const destination = given || self.getenv('LPDEST') || (yield* spoolLines(self, 'default')).at(0);
  if (destination === undefined) return [];
  const names = [destination, ...(yield* spoolLines(self, `class/${destination}`))];
  const devices: ByteString[] = [];
  for (const name of names) {
    const [device = ''] = yield* spoolLines(self, `member/${name}`);
    devices.push(...(/(?<=^\/dev\/)lp[0-2]|(?<=^\/dev\/)tty\w+/.exec(device) ?? []));
  }
  return [...names, ...devices];
}

/** Answers what went wrong, if anything did. */
function* print(
  self: CommandProcess,
  input: number,
  title: ByteString,
  { copies, names }: Request,
): Sleeping<string | undefined> {
  // A pipe can be read only once.
  const kept: Uint8Array[] = [];
  function* send(printer: number, isFirst: boolean): Sleeping<void> {
    yield* self.ioctl(printer, LP_NAMES, fromByteString(names.join('\0').padEnd(LP_NAMES_SIZE, '\0')));
    for (const block of kept) yield* self.write(printer, block);
    if (!isFirst) return;
    for (let block; (block = yield* self.read(input)).length > 0;) {
      yield* self.write(printer, block);
      if (copies > 1) kept.push(block);
    }
  }
  for (let made = 0; made < copies; made++) {
    const printer = yield* optional(self.open(PRINTER, O_WRONLY));
    if (printer === undefined) return `cannot open ${PRINTER}`;
    if (yield* failureOf(self, printer, send(printer, made === 0))) return `cannot print ${title}`;
  }
  return undefined;
}

function* printFile(self: CommandProcess, path: ByteString, request: Request): Sleeping<string | undefined> {
  if (path === '-') return yield* print(self, STDIN, 'standard input', request);
  const input = yield* optional(self.open(path));
  if (input === undefined) return `cannot open ${path}`;
  const problem = isDirectory((yield* self.fstat(input)).mode)
    ? `cannot print the directory ${path}`
    : yield* print(self, input, path, request);
  yield* attempt(self.close(input));
  if (problem || !request.removes) return problem;
  return (yield* succeeds(self.unlink(path))) ? undefined : `cannot remove ${path}`;
}

export const lp: Command = function* (self) {
  const request = parseRequest(self.args);
  request.names.push(...(yield* namesOfPrinter(self, request.destination)));
  let status = 0;
  for (const path of request.files.length > 0 ? request.files : ['-']) {
    const problem = yield* printFile(self, path, request);
    if (problem === undefined) continue;
    yield* self.printError(`${self.args[0]}: ${problem}\n`);
    status = 1;
  }
  return status;
};
