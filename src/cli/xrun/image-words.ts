// A shell makes many words of `--root disk*.img`, and only the first is the option's. So images that stand where
// PROGRAM would are roots too. No image was ever a program, so this takes nothing from a line that names one.
import { basename, dirname } from 'node:path';
import { SUPPLIED_NAMES } from '../../commands/names.js';
import { isNamedAsDocument } from '../../media/piles/looks.js';
import { nodeHost } from '../../platform/node/host.js';
import { namesImage } from '../../system/image-or-program.js';
import { expandWildcards } from '../windows/wildcards.js';
import { type CommandLine, readCommandLine } from './command-line.js';

type Root = string | readonly string[];

/** The guest may have such a command, and the host a file called `backup` or `tar` that is an image. */
const COMMAND_NAME = /^[a-z]+$/;
/** A name that no script has, where one called notes.txt might. */
const NEVER_RUN = /^read[ ._-]?me(?:\.(?:txt|1st|doc))?$|\.(?:md|nfo|diz|pdf|jpe?g|png)$/i;

const isImage = (word: string): Promise<boolean> => namesImage(nodeHost, word);

function expanded(word: string): string[] {
  return nodeHost.pathKind(word) ? [word] : expandWildcards(word);
}

/** A wildcard's matches are sorted, by bytes or as the locale has it. */
function isSorted(words: readonly string[]): boolean {
  const { compare } = new Intl.Collator('en', { ignorePunctuation: true });
  const orders = [(a: string, b: string) => a <= b, (a: string, b: string) => compare(a, b) <= 0];
  return orders.some((isBefore) => words.slice(1).every((word, index) => isBefore(words[index], word)));
}

/** What may have come from one wildcard is a pile. Words in any other order are laid as they were typed. */
function asRoots(words: readonly string[], documents: ReadonlySet<string>): Root[] {
  const other = words.findIndex((word) => nodeHost.pathKind(word) !== 'file');
  if (other >= 0)
    return [
      ...asRoots(words.slice(0, other), documents),
      words[other],
      ...asRoots(words.slice(other + 1), documents),
    ];
  return words.length > 1 && isSorted(words) ? [words] : words.filter((word) => !documents.has(word));
}

/** Moves images, and the documents that a wildcard matched with them, from the front of `rest` to `run`. */
async function takeRun(
  run: string[],
  rest: string[],
  documents: Set<string>,
  hasRoot: boolean,
): Promise<void> {
  const start = run.length;
  for (let word; (word = rest[0]) !== undefined; rest.shift()) {
    const isCommand =
      hasRoot || run.length > 0 ? COMMAND_NAME.test(word) : SUPPLIED_NAMES.some((name) => name === word);
    const words = expanded(word);
    const isLoneDocument =
      words.length === 1 && nodeHost.pathKind(word) === 'file' && isNamedAsDocument(word);
    if (!isCommand && (await anyIsImage(words))) {
      run.push(...words);
    } else if (isLoneDocument && (await isAmongImages(word, run, rest, run.length - start))) {
      documents.add(word);
      run.push(word);
    } else {
      return;
    }
  }
}

async function anyIsImage(words: readonly string[]): Promise<boolean> {
  for (const word of words) if (await isImage(word)) return true;
  return false;
}

/** Whether a document was matched by the wildcard that matched its neighbours, and is no script to run. */
async function isAmongImages(
  word: string,
  run: readonly string[],
  rest: readonly string[],
  taken: number,
): Promise<boolean> {
  const neighbour = run.at(-1) ?? rest[1];
  if (neighbour === undefined || dirname(neighbour) !== dirname(word)) return false;
  if (run.length === 0) return NEVER_RUN.test(basename(word)) && isImage(neighbour);
  return (
    NEVER_RUN.test(basename(word)) || (taken > 0 && !COMMAND_NAME.test(word) && isSorted([...run, word]))
  );
}

/** The line with all its roots in `roots`, and PROGRAM first. Undefined as from `readCommandLine`. */
export async function takeImageWords(first: CommandLine): Promise<CommandLine | undefined> {
  const options: CommandLine['options'] = {};
  const roots: Root[] = [];
  const documents = new Set<string>();
  for (let line: CommandLine | undefined = first; line;) {
    for (const [name, values] of Object.entries(line.options))
      (options[name as keyof typeof options] ??= []).push(...values);
    const runs = (line.options.root ?? []).map(expanded);
    if (line.lastOption !== 'root') runs.push([]);
    const rest = [...line.command];
    const hasRoot = roots.length > 0 || runs.length > 1 || Boolean(process.env.XRUN_ROOT);
    if (!options.demo && !(hasRoot && line.lastOption === '--'))
      await takeRun(runs.at(-1)!, rest, documents, hasRoot);
    roots.push(...runs.flatMap((run) => asRoots(run, documents)));
    if (rest.length === line.command.length)
      return { options, command: rest, ...(roots.length > 0 && { roots }) };
    line = readCommandLine(rest);
  }
  return undefined;
}
