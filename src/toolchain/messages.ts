// What bcc's preprocessor and linker say, put so that it names the cause.
import { decodeUtf8 } from '../base/bytes.js';
import type { ByteString } from '../base/bytes.js';
import type { Tools } from '../host/tools.js';
import { readSource } from './sources.js';

export interface ObjectFile {
  /** What the user knows it by, such as its source. */
  readonly name: string;
  readonly path: string;
}

const NO_INCLUDE = /^(.*):(\d+): error: Cannot open include file$/gm;
const INCLUDED = /^\s*#\s*include\s*("[^"]*"|<[^>]*>|\w+)/;
const MAP_LINE = /^ .* [ARr]( [A-Z])*$|^Total memory used|^$/;
const UNDEFINED = /^undefined symbol: (\S+)$/;
const REDEFINED = /^ld86: warning: (\S+) redefined in file (.*); using definition in (.*)$/;
const NOT_CODE = /^ld86: error in (.*) intersegment jump to (\S+)$/;

/** bcc-cpp leaves out the header's name, and gives a line that is past the directive. */
export function explainIncludes(tools: Tools, errors: ByteString): ByteString {
  return errors.replace(NO_INCLUDE, (message, file: ByteString, number: string) => {
    if (!tools.exists(decodeUtf8(file))) return message;
    const lines = readSource(tools, decodeUtf8(file)).split('\n');
    const index = lines
      .slice(0, Math.max(1, Number(number) - 1))
      .findLastIndex((line) => INCLUDED.test(line));
    if (index < 0) return message;
    return `${file}:${index + 1}: error: cannot find the header ${INCLUDED.exec(lines[index])![1]}`;
  });
}

function nameInC(symbol: string): string {
  return symbol.replace(/^_/, '');
}

function usersOf(tools: Tools, objects: readonly ObjectFile[]): (symbol: string) => string[] {
  const listings = objects.map(({ name, path }) => ({ name, listing: tools.run('nm86', [path]).output }));
  return (symbol) =>
    listings.filter(({ listing }) => listing.includes(` U ${symbol}\n`)).map(({ name }) => name);
}

/** ld86's complaints without the map that it prints among them, and with the names that the user knows. */
export function explainLink(tools: Tools, objects: readonly ObjectFile[], printed: ByteString): string {
  const lines = decodeUtf8(printed)
    .split('\n')
    .filter((line) => !MAP_LINE.test(line));
  if (lines.length === 0) return '';
  const users = usersOf(tools, objects);
  const known = (file: string): string => objects.find(({ path }) => path === file)?.name ?? file;
  const explain = (line: string): string => {
    const [, missing] = UNDEFINED.exec(line) ?? [];
    if (missing === '_main') return 'no file defines main';
    if (missing) return `undefined symbol: ${nameInC(missing)}, used in ${users(missing).join(', ')}`;
    const [, twice, dropped, kept] = REDEFINED.exec(line) ?? [];
    if (twice)
      return `warning: ${nameInC(twice)} is defined in ${known(kept)} and again in ${known(dropped)}; the first is used`;
    const [, caller, variable] = NOT_CODE.exec(line) ?? [];
    if (caller) return `${nameInC(variable)} is called in ${known(caller)}, but is a variable`;
    return line.replace(
      /^ld86: (text|data) segment too large for 16bit$/,
      "the program's $1 does not fit in 64 KiB",
    );
  };
  return [...new Set(lines)].map((line) => `${explain(line)}\n`).join('');
}
