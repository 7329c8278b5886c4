import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { CommandProcess } from '../../runtime/command.js';
import type { Writer } from '../../runtime/writer.js';
import { copyFile, type Lines } from './files.js';
import type { Address, Instruction, Substitution } from './instructions.js';

/** How a pass through the script ends: with the text printed, dropped, or kept for another pass. */
type Ending = 'print' | 'drop' | 'again' | 'quit';

const OVERSTRIKES: Readonly<Record<ByteString, ByteString>> = { '\t': '-\b>', '\b': '-\b<' };
const FULL_ROW = /[^]{71}/g;

/** What the command l shows. */
function listing(text: ByteString): ByteString {
  const spell = (character: ByteString): ByteString =>
    OVERSTRIKES[character] ?? `\\${character.charCodeAt(0).toString(8).padStart(2, '0')}`;
  return text.replace(/[^\n -~\x80-\xff]/g, spell).replace(FULL_ROW, '$&\\\n');
}

/** Runs a compiled script over the lines. */
export class Editor {
  private text: ByteString = '';
  private held: ByteString = '';
  /** For t. As on XENIX, a new line does not clear it, but an s that finds too few matches does. */
  private hasSubstituted = false;
  /** What a and r have left for the end of the pass. */
  private appended: ({ text: ByteString } | { file: ByteString })[] = [];

  constructor(
    private readonly self: CommandProcess,
    private readonly lines: Lines,
    private readonly outputs: ReadonlyMap<ByteString, Writer>,
    private readonly isQuiet: boolean,
  ) {}

  *run(instructions: readonly Instruction[]): Sleeping<void> {
    for (let ending: Ending = 'drop'; ending !== 'quit';) {
      if (ending !== 'again') {
        const line = yield* this.lines.next();
        if (line === undefined) return;
        this.text = line;
      }
      ending = yield* this.pass(instructions);
      if (!this.isQuiet && (ending === 'print' || ending === 'quit')) yield* this.print(this.text);
      if (ending !== 'again' && this.appended.length > 0) yield* this.flushAppended();
    }
  }

  private *pass(instructions: readonly Instruction[]): Sleeping<Ending> {
    for (let next = 0; next < instructions.length;) {
      const instruction = instructions[next++];
      const { action, first, isNegated } = instruction;
      yield* this.self.breathe();
      if ((first === undefined || (yield* this.selects(instruction))) === isNegated) {
        if (action.name === '{') next = action.target;
      } else if (action.name === 'b') next = action.target;
      else if (action.name === 't') {
        if (this.hasSubstituted) next = action.target;
        this.hasSubstituted = false;
      } else {
        const ending = yield* this.perform(instruction);
        if (ending) return ending;
      }
    }
    return 'print';
  }

  private *selects(instruction: Instruction): Sleeping<boolean> {
    const { first, last, isInRange } = instruction;
    if (!isInRange && !(yield* this.isAt(first!))) return false;
    if (last === undefined) return true;
    if (typeof last !== 'number') {
      instruction.isInRange = !isInRange || last === '$' || !(yield* this.isAt(last));
      return true;
    }
    // As on XENIX, a range that begins at or past its last line stays open, and the next line closes it.
    instruction.isInRange = !isInRange || this.lines.number < last;
    return !isInRange || this.lines.number <= last;
  }

  private *isAt(address: Address): Sleeping<boolean> {
    if (typeof address === 'number') return address === this.lines.number;
    return yield* address === '$' ? this.lines.isAtEnd() : address.find(this.self, this.text);
  }

  private *perform({ action, isInRange }: Instruction): Sleeping<Ending | void> {
    switch (action.name) {
      case 'a':
      case 'r':
        return void this.appended.push(action);
      case 'c':
        if (!isInRange || (yield* this.lines.isAtEnd())) yield* this.print(action.text);
        return 'drop';
      case 'd':
        return 'drop';
      case 'D': {
        const rest = this.text.indexOf('\n') + 1;
        this.text = this.text.slice(rest);
        return rest > 0 ? 'again' : 'drop';
      }
      case 'g':
        return void (this.text = this.held);
      case 'G':
        return void (this.text += `\n${this.held}`);
      case 'h':
        return void (this.held = this.text);
      case 'H':
        return void (this.held += `\n${this.text}`);
      case 'x':
        return void ([this.text, this.held] = [this.held, this.text]);
      case 'i':
        return yield* this.print(action.text);
      case 'l':
        return yield* this.print(listing(this.text));
      case 'n':
      case 'N':
        return yield* this.readOn(action.name);
      case 'p':
      case 'P':
        return yield* this.printAs(action.name);
      case '=':
        return yield* this.print(String(this.lines.number));
      case 'q':
        return 'quit';
      case 's':
        return yield* this.substitute(action);
      case 'w':
        return yield* this.writeTo(action.file);
      case 'y':
        return void (this.text = this.text.replace(/[^]/g, (each) => action.translations.get(each) ?? each));
      default:
    }
  }

  private *readOn(name: 'n' | 'N'): Sleeping<Ending | void> {
    if (name === 'n' && !this.isQuiet) yield* this.print(this.text);
    yield* this.flushAppended();
    const line = yield* this.lines.next();
    if (line === undefined) return 'drop';
    this.text = name === 'n' ? line : `${this.text}\n${line}`;
  }

  private *substitute({ matcher, replacement, occurrence, print, file }: Substitution): Sleeping<void> {
    const { self, text } = this;
    let [result, copied, count, lastEnd] = ['', 0, 0, -1];
    for (let from = 0; count !== occurrence && (yield* matcher.find(self, text, from, lastEnd));) {
      const { start, end } = matcher;
      from = start === end ? end + 1 : end;
      // An empty match where the last one ended is none.
      if (end === lastEnd) continue;
      lastEnd = end;
      if (++count !== occurrence && occurrence !== 'all') continue;
      result += text.slice(copied, start);
      for (const part of replacement) result += typeof part === 'string' ? part : matcher.group(part);
      copied = end;
    }
    if (count === 0) return;
    this.hasSubstituted = occurrence === 'all' || count === occurrence;
    if (!this.hasSubstituted) return;
    this.text = result + text.slice(copied);
    // XENIX does not print the line twice.
    if (print && this.isQuiet) yield* this.printAs(print);
    if (file !== undefined) yield* this.writeTo(file);
  }

  private print(text: ByteString): Sleeping<void> {
    return this.self.stdout.write(`${text}\n`);
  }

  private printAs(name: 'p' | 'P'): Sleeping<void> {
    return this.print(name === 'p' ? this.text : this.text.split('\n', 1)[0]);
  }

  private writeTo(file: ByteString): Sleeping<void> {
    return this.outputs.get(file)!.write(`${this.text}\n`);
  }

  private *flushAppended(): Sleeping<void> {
    for (const item of this.appended.splice(0))
      yield* 'text' in item ? this.print(item.text) : copyFile(this.self, item.file);
  }
}
