import type { ByteString } from '../../../base/bytes.js';
import { UsageError } from '../../runtime/errors.js';
import { Matcher } from '../patterns/matching.js';
import { parsePattern } from '../patterns/parsing.js';
import type { Action, Address, Instruction, Jump, PlainName, Substitution } from './instructions.js';
import { ScriptLine } from './script-line.js';

/** A label runs to the end of its line, so this limit is what catches a later sed's `:a;N;ba`. */
const MAX_LABEL = 7;
const FILE_NAME = /^ ([^]+)/;

function translationsOf(line: ScriptLine): Map<ByteString, ByteString> {
  const [delimiter] = line.require(/^[^]/);
  const plain = (character: ByteString): ByteString[] => {
    if (character === '\\n') return ['\n'];
    return character === `\\${delimiter}` ? [delimiter] : Array.from(character);
  };
  const [from, to] = [line.takeUpTo(delimiter), line.takeUpTo(delimiter)].map((side) => side.flatMap(plain));
  if (from.length !== to.length) line.refuse();
  return new Map(from.map((character, index) => [character, to[index]]));
}

/** Takes the scripts of a command line one by one. */
export class Compiler {
  /** Set by -n, or by a script that begins with "#n". */
  isQuiet = false;
  /** Set by -g. */
  replacesAll = false;
  private readonly instructions: Instruction[] = [];
  private readonly openBlocks: Jump[] = [];
  private readonly labels = new Map<ByteString, number>();
  private readonly branches = new Map<Jump, ByteString>();
  /** An empty expression stands for the last that was written, not the last that ran. */
  private lastMatcher: Matcher | undefined;

  add(script: ByteString): void {
    if (script.startsWith('#n')) this.isQuiet = true;
    for (const text of script.replace(/^#.*/, '').match(/(?:\\[^]?|[^\\\n])+/g) ?? []) {
      const line = new ScriptLine(text);
      while (line.take(/^[ \t;]*/) && line.rest !== '') this.addCommand(line);
    }
  }

  finish(): readonly Instruction[] {
    if (this.openBlocks.length > 0) throw new UsageError("Too many {'s");
    for (const [jump, label] of this.branches) {
      const target = label === '' ? this.instructions.length : this.labels.get(label);
      if (target === undefined) throw new UsageError(`Undefined label: ${label}`);
      jump.target = target;
    }
    return this.instructions;
  }

  private addCommand(line: ScriptLine): void {
    const first = this.address(line);
    const last =
      first !== undefined && line.take(/^[,;]/) ? (this.address(line) ?? line.refuse()) : undefined;
    const [, negation, name] = line.require(/^[ \t]*(!*)([^]?)/);
    if (name === ':' || name === '}') {
      if (first !== undefined) line.refuse('No addresses allowed');
      return name === ':' ? this.defineLabel(line) : this.closeBlock();
    }
    if (last !== undefined && /[aiqr=]/.test(name)) line.refuse('Only one address allowed');
    const action = this.action(name, line);
    if (name !== '{') line.require(/^(;|$)/);
    this.instructions.push({ first, last, isNegated: negation !== '', action, isInRange: false });
  }

  private address(line: ScriptLine): Address | undefined {
    const [whole, digits] = line.take(/^(?:(\d+)|\$|\/|\\[^])/) ?? [];
    if (whole === undefined || whole === '$') return whole;
    return digits ? Number(digits) : this.matcher(line, whole.at(-1)!);
  }

  private matcher(line: ScriptLine, delimiter: ByteString): Matcher {
    const { pattern, length } = parsePattern(line.rest, { delimiter }) ?? line.refuse();
    if (line.rest.slice(0, length).includes('\n')) line.refuse();
    line.rest = line.rest.slice(length + 1);
    if (length > 0) this.lastMatcher = new Matcher(pattern);
    if (!this.lastMatcher) throw new UsageError('First RE may not be null');
    return this.lastMatcher;
  }

  private label(line: ScriptLine): ByteString {
    const [, label] = line.require(/^ *([^]*)/);
    return label.length > MAX_LABEL ? line.refuse('Label too long') : label;
  }

  private defineLabel(line: ScriptLine): void {
    const label = this.label(line);
    if (this.labels.has(label)) line.refuse('Duplicate labels');
    this.labels.set(label, this.instructions.length);
  }

  private closeBlock(): void {
    const block = this.openBlocks.pop();
    if (!block) throw new UsageError("Too many }'s");
    block.target = this.instructions.length;
  }

  private action(name: ByteString, line: ScriptLine): Action {
    switch (name) {
      case '{':
      case 'b':
      case 't': {
        const jump: Jump = { name, target: 0 };
        if (name === '{') this.openBlocks.push(jump);
        else this.branches.set(jump, this.label(line));
        return jump;
      }
      case 'a':
      case 'c':
      case 'i':
        return { name, text: line.require(/^\\\n([^]*)/)[1].replace(/\\([^]?)/g, '$1') };
      case 'r':
      case 'w':
        return { name, file: line.require(FILE_NAME)[1] };
      case 's':
        return this.substitution(line);
      case 'y':
        return { name, translations: translationsOf(line) };
      default:
        return /[dDgGhHlnNpPqx=]/.test(name)
          ? { name: name as PlainName }
          : line.refuse('Unrecognized command');
    }
  }

  private substitution(line: ScriptLine): Substitution {
    const [delimiter] = line.require(/^[^]/);
    const matcher = this.matcher(line, delimiter);
    const replacement = line.takeUpTo(delimiter).map((character) => {
      if (character === '&') return 0;
      if (!/\\[1-9]/.test(character)) return character.at(-1)!;
      return Number(character[1]) > matcher.pattern.groups.length ? line.refuse() : Number(character[1]);
    });
    const [, all, number, print] = line.require(/^(g?)([1-9]\d*)?([pP])?/);
    const file = line.take(/^w/) && line.require(FILE_NAME)[1];
    const occurrence = number ? Number(number) : all || this.replacesAll ? 'all' : 1;
    return { name: 's', matcher, replacement, occurrence, print: print as Substitution['print'], file };
  }
}
