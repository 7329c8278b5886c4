/**
 * sort reads lines until its share of memory is full, sorts them by `order`, and moves them to a temporary file
 * as a run. `runs` merges those, or the files of -m, and `output` puts the result in place of a file safely.
 */
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Command, CommandProcess } from '../../runtime/command.js';
import { CommandError } from '../../runtime/errors.js';
import { closeInput, openInput, unlessDash } from '../input.js';
import { Order, type Entry } from './order.js';
import { pour, writeFile } from './output.js';
import { linesOf, Runs, type Blocks } from './runs.js';
import { FAILED, readSettings, type Settings } from './settings.js';

const MEMORY_BYTES = 48 * 2 ** 20;
/** About what JavaScript needs for a line or a key, besides its text. */
const BYTES_PER_STRING = 80;

function* openBlocks(self: CommandProcess, name: ByteString): Sleeping<Blocks> {
  const input = yield* openInput(self, unlessDash(name));
  if (!input) throw new CommandError(`can't open ${name}`, FAILED);
  let [partial, hasEnded] = ['', false];
  return function* () {
    for (let text; !hasEnded && (text = yield* input.text()); partial += text) {
      const end = text.lastIndexOf('\n') + 1;
      if (end === 0) continue;
      const block = partial + text.slice(0, end);
      partial = text.slice(end);
      return block;
    }
    if (hasEnded) return undefined;
    hasEnded = true;
    yield* closeInput(self, input);
    if (partial === '') return undefined;
    yield* self.warn(
      `warning: missing NEWLINE added at ${name === '-' ? 'EOF' : `end of input file ${name}`}`,
    );
    return `${partial}\n`;
  };
}

function* check(self: CommandProcess, { files, unique }: Settings, order: Order): Sleeping<void> {
  const blocks = yield* openBlocks(self, files[0]);
  let previous: Entry | undefined;
  for (let block; (block = yield* blocks());) {
    for (const line of linesOf(block)) {
      const entry = order.entry(line);
      const difference = previous ? order.compare(previous, entry) : -1;
      if (difference > 0) throw new CommandError(`disorder: ${line}`, FAILED);
      if (difference === 0 && unique) throw new CommandError(`non-unique: ${line}`, FAILED);
      previous = entry;
    }
  }
}

function* sorted(self: CommandProcess, { files }: Settings, order: Order, runs: Runs): Sleeping<Blocks> {
  let [entries, bytes]: [Entry[], number] = [[], 0];
  for (const name of files) {
    const blocks = yield* openBlocks(self, name);
    for (let block; (block = yield* blocks());) {
      if (bytes >= MEMORY_BYTES) {
        yield* runs.spill(entries.sort(order.compare));
        [entries, bytes] = [[], 0];
      }
      const lines = linesOf(block);
      for (const line of lines) entries.push(order.entry(line));
      bytes += block.length + lines.length * BYTES_PER_STRING * (1 + entries[0].keys.length);
      yield* self.breathe(lines.length);
    }
  }
  const last = runs.blocksOf(entries.sort(order.compare));
  const inMemory: Blocks = function* () {
    yield* self.breathe();
    return last.next().value;
  };
  if (runs.isEmpty) return inMemory;
  yield* runs.add(inMemory);
  return runs.merge();
}

function* merged(self: CommandProcess, { files }: Settings, runs: Runs): Sleeping<Blocks> {
  for (const name of files) yield* runs.add(yield* openBlocks(self, name));
  return runs.merge();
}

export const sort: Command = function* (self) {
  const settings = readSettings(self.args);
  const { action, unique, output, temporaryDirectory } = settings;
  const order = new Order(settings);
  if (action === 'check') {
    yield* check(self, settings, order);
    return 0;
  }
  const places = temporaryDirectory === undefined ? ['/usr/tmp', '/tmp'] : [temporaryDirectory];
  const runs = new Runs(self, order, unique, places);
  const blocks = yield* action === 'merge'
    ? merged(self, settings, runs)
    : sorted(self, settings, order, runs);
  yield* output === undefined ? pour(self, blocks, self.stdout) : writeFile(self, output, blocks, places);
  return 0;
};
