// yargs drops some words in silence: all that follow "--", a lone "-", a last "help", and the value of an option
// that has an operand's name. So it is given those words in a disguise, which is taken off before a command runs.
import { InputError } from '../../base/input-error.js';
import { expandWildcards } from '../windows/wildcards.js';

/** No word of a command line can hold a NUL. */
const DISGUISE = '\0';
const OPERAND_AS_OPTION = /^--(no-)?(images|paths|file|map)([=.]|$)/;
const TAKES_FILES = ['ls', 'list', 'extract', 'info', 'disasm', 'cc'];
const FOR_YARGS = ['--help', '-h', '--version'];

function disguise(word: string): string[] {
  const words = process.platform === 'win32' ? expandWildcards(word) : [word];
  return words.map((each) => DISGUISE + each);
}

function disguiseUnlessOption(word: string): string[] {
  if (OPERAND_AS_OPTION.test(word))
    throw new InputError(
      `unknown option ${word}${word.startsWith('--map') ? '; put the map just after its image' : ''}\nTry 'xtool --help'.`,
    );
  // yargs takes these as the value of a flag before them, as in --progress false.
  return /^(-.+|true|false)$/s.test(word) ? [word] : disguise(word);
}

export function wordsForYargs(args: readonly string[]): string[] {
  const start = args.findIndex((word) => TAKES_FILES.includes(word)) + 1;
  if (start === 0 || args.includes('--get-yargs-completions')) return [...args];
  const [lead, rest] = [args.slice(0, start), args.slice(start)];
  if (rest.length === 1 && rest[0] === 'help') return [...args];
  const end = args.includes('--') ? Math.max(0, args.indexOf('--') - start) : rest.length;
  const [mixed, operands] = [rest.slice(0, end), rest.slice(end)];
  // cc has a grammar of its own.
  if (lead.at(-1) === 'cc') {
    const asksYargs = (word: string, at: number): boolean => at < end && FOR_YARGS.includes(word);
    return [...lead, ...rest.flatMap((word, at) => (asksYargs(word, at) ? word : disguise(word)))];
  }
  if (!lead.includes('--')) operands.shift();
  return [
    ...lead.filter((word) => word !== '--'),
    ...mixed.flatMap(disguiseUnlessOption),
    ...operands.flatMap(disguise),
  ];
}

function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  return typeof value === 'string' ? value.replace(DISGUISE, '') : value;
}

/** Middleware for yargs, which would also read --json=yes as false. */
export function restoreWords(parsed: Record<string, unknown>, args: readonly string[]): void {
  for (const name of Object.keys(parsed)) parsed[name] = plain(parsed[name]);
  for (const word of args.includes('--') ? args.slice(0, args.indexOf('--')) : args) {
    const [, name] = /^--([\w-]+)=(?!(?:true|false)$)/.exec(word) ?? [];
    if (name && typeof parsed[name] === 'boolean') throw new InputError(`--${name} takes no value`);
  }
}
