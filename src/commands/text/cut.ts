import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import type { Command, CommandProcess } from '../runtime/command.js';
import { CommandError, UsageError } from '../runtime/errors.js';
import type { Reader } from '../runtime/reader.js';
import { closeInput, openInput, orStandardInput, reading, unlessDash, withoutNewline } from './input.js';

const USAGE = 'Usage: cut [-s] [-d<char>] {-c<list> | -f<list>} file ...';
const BAD_LIST = 'bad list for c/f option';
/** Characters that are struck over each other share a column. */
const COLUMN = /[^](?:[\b][^])*/g;

/** As `slice` takes them. */
type Range = [start: number, end: number];
/** Answers what is kept of a line, or undefined to leave the line out. */
type Cutter = (line: ByteString) => ByteString | undefined;

const refusal = (problem: string): Error => new UsageError(`cut : ${problem}`);

/** In order, and with no overlap. */
function parseList(list: ByteString): Range[] {
  const ranges = list.split(',').flatMap((item): Range[] => {
    const [whole, first, dash, last] = /^(\d*)(-?)(\d*)$/.exec(item) ?? [];
    if (whole === undefined || (last && Number(last) < Number(first))) throw refusal(BAD_LIST);
    const end = dash ? Number(last || Infinity) : Number(first);
    return end === 0 ? [] : [[Math.max(Number(first) - 1, 0), end]];
  });
  if (ranges.length === 0) throw refusal('no fields');
  let reached = 0;
  return ranges
    .toSorted(([one], [other]) => one - other)
    .map(([start, end]) => [Math.max(start, reached), (reached = Math.max(end, reached))]);
}

const select = (parts: ByteString[], ranges: Range[]): ByteString[] =>
  ranges.flatMap((range) => parts.slice(...range));

function columnCutter(ranges: Range[]): Cutter {
  return (line) =>
    (line.includes('\b')
      ? select(line.match(COLUMN)!, ranges)
      : ranges.map((range) => line.slice(...range))
    ).join('');
}

function fieldCutter(ranges: Range[], delimiter: ByteString, dropsUndivided: boolean): Cutter {
  return (line) => {
    if (line.includes(delimiter)) return select(line.split(delimiter), ranges).join(delimiter);
    return dropsUndivided ? undefined : line;
  };
}

function readOptions(options: readonly ByteString[]): Cutter {
  let [delimiter, dropsUndivided] = ['\t', false];
  let chosen: { byFields: boolean; ranges: Range[] } | undefined;
  for (const option of options) {
    if (option === '-s') dropsUndivided = true;
    else if (option === '-d') throw refusal('no delimiter');
    else if (/^-d.$/s.test(option)) delimiter = option[2];
    else if (chosen || !/^-[cf]/.test(option)) throw refusal(USAGE);
    else chosen = { byFields: option[1] === 'f', ranges: parseList(option.slice(2)) };
  }
  if (!chosen) throw refusal(BAD_LIST);
  const { byFields, ranges } = chosen;
  return byFields ? fieldCutter(ranges, delimiter, dropsUndivided) : columnCutter(ranges);
}

function* cutLines(self: CommandProcess, input: Reader, cutter: Cutter): Sleeping<void> {
  for (let line; (line = yield* input.line());) {
    const kept = cutter(withoutNewline(line));
    if (kept !== undefined) yield* self.stdout.write(`${kept}\n`);
  }
}

export const cut: Command = function* (self) {
  const names = self.args.slice(1);
  const firstName = names.findIndex((word) => !/^-./s.test(word));
  const cutter = readOptions(names.splice(0, firstName < 0 ? names.length : firstName));
  for (const name of orStandardInput(names).map(unlessDash)) {
    const input = yield* openInput(self, name);
    if (!input) throw new CommandError(`cannot open ${name}`);
    yield* reading(name, cutLines(self, input, cutter));
    yield* closeInput(self, input);
  }
  return 0;
};
