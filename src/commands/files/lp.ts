/**
 * Stands in for lp and lpr, whose daemons are not running. Each copy of each file, or of standard input, goes to
 * /dev/lp unchanged as one job. The options for destinations, banners and mail are accepted and have nothing to do.
 */
import { isDirectory } from '../../abi/file-modes.js';
import { O_WRONLY } from '../../abi/flags.js';
import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { STDIN } from '../runtime/calls.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { attempt, UsageError } from '../runtime/errors.js';
import { failureOf } from './copying.js';
import { optional, succeeds } from './paths.js';

const PRINTER = '/dev/lp';
const IGNORED = 'bchlmswT';
const IGNORED_WITH_VALUE = 'dfotP';

interface Request {
  copies: number;
  removes: boolean;
  readonly files: ByteString[];
}

/** Options may follow files. */
function parseRequest([name, ...words]: readonly ByteString[]): Request {
  const request: Request = { copies: 1, removes: false, files: [] };
  for (let word; (word = words.shift()) !== undefined;) {
    if (!/^-./s.test(word)) {
      request.files.push(word);
      continue;
    }
    for (let at = 1; at < word.length; at++) {
      const [letter, rest] = [word[at], word.slice(at + 1)];
      // lpr's -n has no number: it asks not to be sent mail.
      const isCount = 'n#'.includes(letter) && /^0*\d{1,4}$/.test(rest || (words[0] ?? ''));
      if (isCount || IGNORED_WITH_VALUE.includes(letter)) {
        const value = rest || words.shift();
        if (isCount) request.copies = Math.max(1, Number(value));
        break;
      }
      if (letter === 'r') request.removes = true;
      else if (!`n#${IGNORED}`.includes(letter)) throw new UsageError(`${name}: unknown option ${word}`);
    }
  }
  return request;
}

/** Answers what went wrong, if anything did. */
function* print(
  self: CommandProcess,
  input: number,
  title: ByteString,
  copies: number,
): Sleeping<string | undefined> {
  // A pipe can be read only once.
  const kept: Uint8Array[] = [];
  function* send(printer: number, isFirst: boolean): Sleeping<void> {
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
  if (path === '-') return yield* print(self, STDIN, 'standard input', request.copies);
  const input = yield* optional(self.open(path));
  if (input === undefined) return `cannot open ${path}`;
  const problem = isDirectory((yield* self.fstat(input)).mode)
    ? `cannot print the directory ${path}`
    : yield* print(self, input, path, request.copies);
  yield* attempt(self.close(input));
  if (problem || !request.removes) return problem;
  return (yield* succeeds(self.unlink(path))) ? undefined : `cannot remove ${path}`;
}

export const lp: Command = function* (self) {
  const request = parseRequest(self.args);
  let status = 0;
  for (const path of request.files.length > 0 ? request.files : ['-']) {
    const problem = yield* printFile(self, path, request);
    if (problem === undefined) continue;
    yield* self.printError(`${self.args[0]}: ${problem}\n`);
    status = 1;
  }
  return status;
};
