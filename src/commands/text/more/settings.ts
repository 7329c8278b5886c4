import type { ByteString } from '../../../base/bytes.js';
import type { CommandProcess } from '../../runtime/command.js';
import { UsageError } from '../../runtime/errors.js';

export const FAILED = 1;
export const USAGE = 'Usage: more [-dflsucrw] [-n] [+linenum | +/pattern] name1 name2 ...';

export interface Settings {
  readonly files: readonly ByteString[];
  readonly flags: ReadonlySet<string>;
  /** The rows of a screenful, or 0 to go by the terminal. */
  readonly rows: number;
  /** Where the first file begins: a line's number, or a pattern. */
  readonly start: number | ByteString;
}

/** The options in MORE come before those of the command line. */
export function readSettings(self: CommandProcess): Settings {
  const files = self.args.slice(1);
  const options: ByteString[] = self.getenv('MORE')?.match(/[^- ]+/g) ?? [];
  let start: Settings['start'] = 1;
  while (/^[-+]/.test(files[0] ?? '')) {
    const word = files.shift()!;
    if (word[0] === '-') options.push(word.slice(1));
    else if (/^\+(\d+$|\/.)/s.test(word)) start = word[1] === '/' ? word.slice(2) : Number(word);
    else throw new UsageError(USAGE, FAILED);
  }
  const given = options.join(' ');
  const [unknown] = /[^\d cdflprsuw]/.exec(given) ?? [];
  if (unknown) throw new UsageError(`more: illegal option -- ${unknown}\n${USAGE}`, FAILED);
  return { files, flags: new Set(given), rows: Number(given.match(/\d+/g)?.at(-1) ?? 0), start };
}
