import { MAX_NAME_LENGTH } from '../abi/limits.js';
import { type ByteString, printable } from '../base/bytes.js';
import type { Inode } from './inode.js';
import { aliasFor, cutName, isLong, looksLikeAlias } from './stores/names.js';

/** What parts names in an argument, which may be a path, an option or a whole shell command. */
const BETWEEN_NAMES = /[\s/=,;&|<>()'"`]+/;

/** A server is given new arguments without end. Past this many, the older half is forgotten. */
const MAX_TYPED_ARGUMENTS = 2048;

const stemOf = (name: ByteString): ByteString => name.replace(/\.[^.]*$/, '');

/** Whether a name, or more than 14 bytes of its start or its end, is among `names`. */
function extendsOneOf(names: { has(name: ByteString): boolean }, name: ByteString): boolean {
  for (let length = name.length; length > MAX_NAME_LENGTH; length--) {
    if (names.has(name.slice(0, length)) || names.has(name.slice(-length))) return true;
  }
  return false;
}

/**
 * The names of over 14 bytes that a system has met. XENIX cuts every such name, so that two can become one.
 * That is kept for the names that programs make up. Those of the user's own files, and those that the user
 * typed, stay whole on the host, and where they cannot, go under an alias of 14 bytes.
 */
export class LongNames {
  private readonly aliases = new Map<ByteString, ByteString>();
  private readonly byAlias = new Map<ByteString, ByteString>();
  /** Of files on the host. None of these ever means the file that has only its first 14 bytes. */
  private readonly seen = new Set<ByteString>();
  /** The user's names without their suffixes, from which cc and the like make others. */
  private readonly knownWords = new Set<ByteString>();
  /** The latest last. */
  private readonly typedArguments = new Set<ByteString>();
  /** The names in those, with and without their suffixes. */
  private readonly typedWords = new Set<ByteString>();
  /** The name that each file was made under, where that was cut. */
  private readonly cutFrom = new WeakMap<Inode, ByteString>();

  constructor(private readonly warn: (message: string) => void) {}

  noteTyped(args: readonly ByteString[]): void {
    for (const argument of args.filter(isLong)) {
      this.typedArguments.delete(argument);
      this.typedArguments.add(argument);
      for (const word of [...argument.split('/'), ...argument.split(BETWEEN_NAMES)])
        for (const name of [word, stemOf(word)].filter(isLong)) this.typedWords.add(name);
    }
    if (this.typedArguments.size <= MAX_TYPED_ARGUMENTS) return;
    const newer = [...this.typedArguments].slice(-MAX_TYPED_ARGUMENTS / 2);
    this.typedArguments.clear();
    this.typedWords.clear();
    this.noteTyped(newer);
  }

  noteSeen(name: ByteString): void {
    if (!isLong(name)) return;
    this.seen.add(name);
    this.noteWord(stemOf(name));
  }

  /** The name that is never cut for `name`, if it is or extends a long name or an alias. */
  whole(name: ByteString): ByteString | undefined {
    const expanded = this.withoutAlias(name);
    if (expanded !== undefined || !isLong(name)) return expanded;
    const isKnown =
      extendsOneOf(this.seen, name) ||
      extendsOneOf(this.knownWords, name) ||
      extendsOneOf(this.typedWords, name) ||
      [...this.typedArguments].some((argument) => argument.includes(name));
    return isKnown ? name : undefined;
  }

  /** Whether a file that has the first 14 bytes of this name may be the one that is meant. */
  mayHaveBeenCut(name: ByteString): boolean {
    return isLong(name) && this.withoutAlias(name) === undefined && !extendsOneOf(this.seen, name);
  }

  /** The same throughout the system, unless `isTaken` says that a real file has it. */
  aliasOf(name: ByteString, isTaken: (alias: ByteString) => boolean = () => false): ByteString {
    const known = this.aliases.get(name);
    if (known !== undefined && !isTaken(known)) return known;
    const alias = aliasFor(name, (tried) => (this.byAlias.get(tried) ?? name) !== name || isTaken(tried));
    this.byAlias.set(alias, name);
    if (known === undefined) this.aliases.set(name, alias);
    return alias;
  }

  /** What to ask a directory for. One that holds only 14 bytes gets an alias where cutting could join two files. */
  nameIn(directory: Inode, name: ByteString): ByteString {
    const whole = isLong(name) && !directory.keepsLongNames ? this.whole(name) : undefined;
    if (whole === undefined) return name;
    const alias = this.aliasOf(whole);
    if (directory.lookup(alias)) return alias;
    const namesake = directory.lookup(name);
    if (!namesake) return this.mayHaveBeenCut(name) ? name : alias;
    const isAnother = whole !== name || (this.cutFrom.get(namesake) ?? name) !== name;
    return isAnother ? alias : name;
  }

  noteMade(name: ByteString, file: Inode): void {
    if (isLong(name)) this.cutFrom.set(file.original ?? file, name);
  }

  /** Precedes the emptying of a file by this name. Once the user's own name is written to, it is that whole name. */
  insistOn(directory: Inode, name: ByteString): void {
    if (directory.keepsLongNames && this.whole(name) === name) this.noteSeen(name);
  }

  /** Speaks up if the file that is about to lose its contents is `name` only by being cut. */
  noteReplacing(directory: Inode, name: ByteString, file: Inode): void {
    if (!isLong(name) || directory.lookup(cutName(name)) !== file) return;
    const madeAs = this.cutFrom.get(file.original ?? file);
    // What XENIX's own disks hold was cut by XENIX, and only the host's files are there to be mistaken for them.
    const isDoubtful =
      madeAs === undefined ? directory.keepsLongNames || this.seen.has(name) : madeAs !== name;
    if (!isDoubtful || file.attributes().size === 0) return;
    const was = madeAs === undefined ? 'the file that had that name' : printable(madeAs);
    this.warn(`${printable(name)} is cut to 14 bytes, ${printable(cutName(name))}, and so replaces ${was}`);
    this.noteMade(name, file);
  }

  private noteWord(word: ByteString): void {
    if (isLong(word)) this.knownWords.add(word);
  }

  private withoutAlias(name: ByteString): ByteString | undefined {
    for (let at = 0; at + MAX_NAME_LENGTH <= name.length; at++) {
      const part = name.slice(at, at + MAX_NAME_LENGTH);
      const long = looksLikeAlias(part) ? this.byAlias.get(part) : undefined;
      if (long !== undefined) return name.slice(0, at) + long + name.slice(at + MAX_NAME_LENGTH);
    }
    return undefined;
  }
}
