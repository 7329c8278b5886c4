import { InputError } from '../../base/input-error.js';
import type { SweepSettings } from '../../sweep/sweep.js';
import { fromWindows } from '../windows/command-line.js';
import { readCommandLine, type CommandLine } from '../xrun/command-line.js';
import { mayNameImages } from '../xrun/image-signs.js';
import { takeImageWords } from '../xrun/image-words.js';
import { specOf } from '../xrun/option-table.js';
import { SWEEP_OPTIONS } from './sweep-command.js';

const TRY_HELP = "\nTry 'xtool sweep --help'.";
const ASKS_FOR_HELP = ['--help', '-h'];

type OwnOptions = Partial<Record<keyof typeof SWEEP_OPTIONS, string>>;

export interface SweepLine {
  readonly commandLine: CommandLine;
  /** What xrun would be given: all but the sweep's own options. */
  readonly xrunWords: readonly string[];
  readonly settings: SweepSettings;
  readonly json: boolean;
  readonly progress: boolean | undefined;
}

/** Where the first option is that xrun does not have. */
function strangerIn(words: readonly string[]): number {
  for (let at = 0; ; at++) {
    if (!/^-./.test(words[at]) || words[at] === '--') continue;
    const spec = words[at].startsWith('--') ? specOf(words[at].slice(2).split('=')[0]) : undefined;
    if (!spec) return at;
    if (spec.value && !spec.valueIsOptional && !words[at].includes('=')) at++;
  }
}

function takeOwnOption(words: string[], at: number, own: OwnOptions): void {
  const [word] = words.splice(at, 1);
  const [, negation, name = '', attached] = /^--(no-)?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  const option = name as keyof OwnOptions;
  const isFlag = Object.hasOwn(SWEEP_OPTIONS, name) && SWEEP_OPTIONS[option].type === 'boolean';
  if (!isFlag && (negation || !Object.hasOwn(SWEEP_OPTIONS, name)))
    throw new InputError(`unknown option ${word}${TRY_HELP}`);
  if (isFlag && attached !== undefined) throw new InputError(`--${name} takes no value`);
  own[option] = isFlag ? String(!negation) : (attached ?? words.splice(at, 1)[0]);
  if (!own[option]) throw new InputError(`--${name} needs a value${TRY_HELP}`);
}

function settingsOf({ repeats, calls, message, timeout }: OwnOptions): SweepSettings {
  if (repeats !== undefined && !/^([1-9]\d*|all)$/.test(repeats))
    throw new InputError(`--repeats takes a whole number from 1, or "all", not "${repeats}"`);
  if (timeout !== undefined && !(Number(timeout) > 0))
    throw new InputError(`--timeout takes a number of seconds, not "${timeout}"`);
  try {
    return {
      repeats: repeats === undefined ? undefined : repeats === 'all' ? Infinity : Number(repeats),
      calls: calls?.split(','),
      message: message === undefined ? undefined : new RegExp(message),
      timeout: timeout === undefined ? undefined : 1000 * Number(timeout),
    };
  } catch (error) {
    throw new InputError(`--message: ${(error as Error).message}`);
  }
}

/** Undefined if they ask for the help. */
export async function readSweepWords(args: readonly string[]): Promise<SweepLine | undefined> {
  const words = [...args];
  const own: OwnOptions = {};
  for (;;) {
    let typed = readCommandLine(words);
    if (typed && mayNameImages(typed)) typed = await takeImageWords(typed);
    if (typed) {
      if (typed.command.length === 0 && !typed.options.demo)
        throw new InputError(`name a program to sweep${TRY_HELP}`);
      return {
        commandLine: process.platform === 'win32' ? { ...fromWindows(typed), roots: typed.roots } : typed,
        xrunWords: words,
        settings: settingsOf(own),
        json: own.json === 'true',
        progress: own.progress === undefined ? undefined : own.progress === 'true',
      };
    }
    const at = strangerIn(words);
    if (ASKS_FOR_HELP.includes(words[at])) return undefined;
    takeOwnOption(words, at, own);
  }
}
