import type { ByteString } from '../../base/bytes.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { NULL } from '../bridge/guest.js';
import type { Guest } from '../bridge/guest.js';
import { atoi } from '../numbers/numbers.js';
import { HeldFile } from '../stdio/opening.js';
import { STDIO } from '../stdio/stream.js';
import { variable } from '../bridge/variable.js';
import type { Variable } from '../bridge/variable.js';

const LINE_SIZE = 512;
const MAX_MEMBERS = 100;
const GROUP_SIZE = 8;
const PASSWD_SIZE = 18;

/** Cuts a line that is in the guest's memory into texts, where it stands. */
class Fields {
  constructor(
    private readonly guest: Guest,
    private position: number,
  ) {}

  get atEnd(): boolean {
    return this.guest.byte(this.position) === 0;
  }

  /** The address of what is left, which is an empty text at the end. */
  get rest(): number {
    return this.position;
  }

  next(separator: string): number {
    const start = this.position;
    const [field, ...others] = this.guest.text(start).split(separator);
    this.guest.setByte(start + field.length, 0);
    this.position += field.length + (others.length > 0 ? 1 : 0);
    return start;
  }

  number(): number {
    return atoi(this.guest.text(this.next(':')));
  }
}

type Parser = (guest: Guest, fields: Fields, entry: number) => number[];

/** /etc/passwd or /etc/group. Both entries start with a name, a password and an id. */
export class AccountFile {
  readonly uses: readonly Variable[];

  constructor(
    readonly path: ByteString,
    private readonly holder: Variable,
    /** The line, then the structure that points into it. */
    private readonly storage: Variable,
    private readonly parse: Parser,
  ) {
    this.uses = [holder, storage, ...STDIO];
  }

  *next(guest: Guest): Sleeping<number> {
    const stream = yield* new HeldFile(guest, this.holder).open(this.path);
    const line = stream && (yield* stream.read(LINE_SIZE - 1, true));
    if (!line) return NULL;
    const start = guest.setText(guest.addressOf(this.storage), line.replace(/\n$/, ''));
    return guest.setWords(start + LINE_SIZE, this.parse(guest, new Fields(guest, start), start + LINE_SIZE));
  }

  *rewind(guest: Guest): Sleeping<void> {
    const stream = yield* new HeldFile(guest, this.holder).open(this.path);
    if (stream) yield* stream.rewind();
  }

  close(guest: Guest): Sleeping<void> {
    return new HeldFile(guest, this.holder).close();
  }

  /** The first entry with that name or id. */
  *find(guest: Guest, key: ByteString | number): Sleeping<number> {
    const keyOf = (entry: number): typeof key =>
      typeof key === 'string' ? guest.text(guest.word(entry)) : guest.int(entry + 4);
    yield* this.rewind(guest);
    let entry;
    do entry = yield* this.next(guest);
    while (entry !== NULL && keyOf(entry) !== key);
    yield* this.close(guest);
    return entry;
  }
}

export const USERS = new AccountFile(
  '/etc/passwd',
  variable({ number: 31, symbol: 'passwd_stream', size: 2 }),
  variable({ number: 32, symbol: 'passwd_entry', size: LINE_SIZE + PASSWD_SIZE }),
  (guest, fields) => {
    const name = fields.next(':');
    const secret = new Fields(guest, fields.next(':'));
    const [password, age] = [secret.next(','), secret.rest];
    const ids = [fields.number(), fields.number()];
    const [gecos, directory, shell] = [fields.next(':'), fields.next(':'), fields.next(':')];
    const emptyComment = shell + guest.text(shell).length;
    return [name, password, ...ids, age, emptyComment, gecos, directory, shell];
  },
);

export const GROUPS = new AccountFile(
  '/etc/group',
  variable({ number: 33, symbol: 'group_stream', size: 2 }),
  variable({ number: 34, symbol: 'group_entry', size: LINE_SIZE + GROUP_SIZE + 2 * (MAX_MEMBERS + 1) }),
  (_, fields, entry) => {
    const group = [fields.next(':'), fields.next(':'), fields.number(), entry + GROUP_SIZE];
    const members = [];
    while (!fields.atEnd && members.length < MAX_MEMBERS) members.push(fields.next(','));
    return [...group, ...members, NULL];
  },
);
