import { EACCES, EEXIST, EINVAL, EIO, ENOENT, type Errno } from '../../abi/errno.js';
import { OWNER_READS_AND_WRITES } from '../../abi/file-modes.js';
import { type ByteString, decodeUtf8, isUtf8 } from '../../base/bytes.js';
import type { HostFiles, HostStatus } from '../../host/files.js';
import { attempt, joinPath } from './host-helpers.js';
import { isOneName } from './names.js';

/** What some host refuses, changes, or reads as another name: DOS's short names have "~1". */
const RISKY = /[^ -~]|["*:<>?\\|]|[. ]$|~\d/;
const ESCAPED = /^[\w-]+%((?:[0-9a-f]{2})+)$/;
const READABLE_LENGTH = 20;

export interface HostEntry {
  readonly name: ByteString;
  /** The name as the host has it. */
  readonly spelling: ByteString;
  readonly status: HostStatus;
}

/** Something like the name, for people, and then its bytes in hexadecimal: "12:30" is "12_30%31323a3330". */
export function escapeName(name: ByteString): ByteString {
  const digits = name.replace(/[^]/g, (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0'));
  return `${name.slice(0, READABLE_LENGTH).replace(/[^\w-]/g, '_')}%${digits}`;
}

function unescape(spelling: ByteString): ByteString | undefined {
  const name = ESCAPED.exec(spelling)?.[1].replace(/../g, (digits) =>
    String.fromCharCode(parseInt(digits, 16)),
  );
  return name !== undefined && escapeName(name) === spelling && isOneName(name) && !/^\.\.?$/.test(name)
    ? name
    : undefined;
}

function swapCase(name: ByteString): ByteString {
  return name.replace(/[a-z]/gi, (letter) => (letter < 'a' ? letter.toLowerCase() : letter.toUpperCase()));
}

/** The same for all the names that any host takes for one. */
function folded(name: ByteString): string {
  return decodeUtf8(name)
    .normalize('NFD')
    .toUpperCase()
    .toLowerCase()
    .replace(/[. ]+$/, '');
}

/** A host that has kept one name of a kind as it was given will keep the others. */
function kindOfRisk(name: ByteString): string {
  const text = decodeUtf8(name);
  const forms = ['NFC', 'NFD'].map((form) => text.normalize(form) === text);
  return [isUtf8(name), ...forms, /[. ]$/.test(name), name.match(/["*:<>?\\|\0-\x1f]/g)?.join('')].join();
}

/**
 * The names in one host directory, as exact as XENIX's. A host may fold case, normalise accents or refuse a
 * name. Which it does is learnt from its answers, and a name that it cannot hold apart is escaped there.
 */
export class HostNames {
  private foldsCase: boolean | undefined;
  private spellings: Set<ByteString> | undefined;
  private readonly keptKinds = new Set<string>();

  constructor(
    private readonly files: HostFiles,
    private readonly directory: () => ByteString,
  ) {}

  find(name: ByteString): HostEntry | undefined {
    if (!isOneName(name)) return undefined;
    return (this.standsForAnother(name) ? undefined : this.entry(name, name)) ?? this.escapedEntry(name);
  }

  list(): HostEntry[] {
    const spellings = (this.spellings = new Set(this.files.list(this.directory())));
    return [...spellings].sort().flatMap((spelling) => {
      const status = attempt(() => this.files.status(this.pathOf(spelling)));
      const name = unescape(spelling);
      return status
        ? { name: name === undefined || spellings.has(name) ? spelling : name, spelling, status }
        : [];
    });
  }

  /**
   * Calls `make` with the path for a new name, and answers its spelling. `make` throws EEXIST if anything is
   * there. `unmake` takes it away again, should the host turn out to have changed the name.
   */
  add(name: ByteString, make: (path: ByteString) => void, unmake: (path: ByteString) => void): ByteString {
    if (!isOneName(name)) throw ENOENT;
    if (this.escapedEntry(name)) throw EEXIST;
    const isPlain = unescape(name) === undefined && this.addPlainly(name, make, unmake);
    const spelling = isPlain ? name : escapeName(name);
    if (!isPlain) make(this.pathOf(spelling));
    this.spellings?.add(spelling);
    return spelling;
  }

  /** How a name is spelt here, or would be if it were made, which is found out by trying. */
  spellingFor(name: ByteString): ByteString {
    const known = this.find(name);
    if (known) return known.spelling;
    const remove = (path: ByteString): void => this.files.unlink(path);
    const spelling = this.add(
      name,
      (path) => this.files.create(path, OWNER_READS_AND_WRITES).close(),
      remove,
    );
    remove(this.pathOf(spelling));
    return spelling;
  }

  noteRemoved(spelling: ByteString): void {
    this.spellings?.delete(spelling);
  }

  private pathOf(spelling: ByteString): ByteString {
    return joinPath(this.directory(), spelling);
  }

  private addPlainly(
    name: ByteString,
    make: (path: ByteString) => void,
    unmake: (path: ByteString) => void,
  ): boolean {
    const isRisky = RISKY.test(name);
    try {
      make(this.pathOf(name));
    } catch (error) {
      const refusals: Errno[] = isRisky ? [ENOENT, EINVAL, EIO, EACCES] : [ENOENT, EINVAL];
      if (error === EEXIST ? this.hasLookalike(name) : refusals.includes(error as Errno)) return false;
      throw error;
    }
    if (!isRisky || this.keptKinds.has(kindOfRisk(name))) return true;
    if (this.isListed(name)) this.keptKinds.add(kindOfRisk(name));
    else if (this.hasLookalike(name)) {
      unmake(this.pathOf(name));
      return false;
    }
    return true;
  }

  private hasLookalike(name: ByteString): boolean {
    this.spellings = undefined;
    if (this.isListed(name)) return false;
    return /~\d/.test(name) || [...this.spellings!].some((other) => folded(other) === folded(name));
  }

  private standsForAnother(spelling: ByteString): boolean {
    const name = unescape(spelling);
    return name !== undefined && !this.entry(name, name);
  }

  private escapedEntry(name: ByteString): HostEntry | undefined {
    const spelling = escapeName(name);
    const status = attempt(() => this.files.status(this.pathOf(spelling)));
    return status && { name, spelling, status };
  }

  private entry(name: ByteString, spelling: ByteString): HostEntry | undefined {
    const isRisky = RISKY.test(spelling);
    const ask = (): HostStatus | undefined => this.files.status(this.pathOf(spelling));
    const status = isRisky ? attempt(ask) : ask();
    if (!status || ((isRisky || this.mayFold(spelling)) && !this.isListed(spelling))) return undefined;
    return { name, spelling, status };
  }

  /** `spelling` is one that the host has just found. */
  private mayFold(spelling: ByteString): boolean {
    if (this.foldsCase !== undefined) return this.foldsCase;
    const other = swapCase(spelling);
    if (other === spelling) return false;
    if (this.files.status(this.pathOf(other))) return (this.foldsCase = true);
    // It proves nothing if another command has removed the file meanwhile.
    if (this.files.status(this.pathOf(spelling))) this.foldsCase = false;
    return false;
  }

  /** In a directory that can be searched but not read, the host is taken at its word. */
  private isListed(spelling: ByteString): boolean {
    if (this.spellings?.has(spelling)) return true;
    const listed = attempt(() => this.files.list(this.directory()));
    this.spellings = listed && new Set(listed);
    return this.spellings?.has(spelling) ?? true;
  }
}
