/** ls. settings.ts reads the options, long-format.ts describes a file, and columns.ts lays out a page. */
import { ANY_EXECUTE_BIT, isDirectory } from '../../../abi/file-modes.js';
import { MAX_NAME_LENGTH } from '../../../abi/limits.js';
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { isDots } from '../../../vfs/stores/names.js';
import type { Stat } from '../../runtime/calls.js';
import type { Command, CommandProcess } from '../../runtime/command.js';
import { TROUBLE_STATUS } from '../../runtime/errors.js';
import { isSameFile, joinPath, optional } from '../paths.js';
import { arrange } from './columns.js';
import { blocksFor, longColumns } from './long-format.js';
import { readSettings, type Settings } from './settings.js';

const [GAP, INODE_WIDTH, BLOCKS_WIDTH] = [2, 6, 5];

interface Entry {
  readonly name: ByteString;
  readonly ino: number;
  /** Left out when no option needs it. */
  readonly status?: Stat;
}

const isFolder = ({ status }: Entry): boolean => status !== undefined && isDirectory(status.mode);

class Listing {
  status = 0;

  constructor(
    private readonly self: CommandProcess,
    private readonly settings: Settings,
  ) {}

  *listOperands(): Sleeping<void> {
    const { operands, has } = this.settings;
    const entries: Entry[] = [];
    for (const name of operands.length > 0 ? operands : ['.']) {
      const status = yield* this.statusOf(name);
      if (status) entries.push({ name, ino: status.ino, status });
      else this.status = TROUBLE_STATUS;
    }
    const isOpened = (entry: Entry): boolean => has('f') || (!has('d') && isFolder(entry));
    this.sort(entries);
    yield* this.print(entries.filter((entry) => !isOpened(entry)));
    for (const { name, status } of entries.filter(isOpened))
      yield* this.listDirectory(name, operands.length > 1, [status]);
  }

  /** `trail` is the directory and those above it. */
  private *listDirectory(path: ByteString, titled: boolean, trail: (Stat | undefined)[]): Sleeping<void> {
    const { has, long } = this.settings;
    if (titled) yield* this.self.stdout.write(`\n${this.printable(path)}:\n`);
    const entries = yield* this.read(path);
    if (!entries) {
      this.status = TROUBLE_STATUS;
      return yield* this.self.printError(`${path} unreadable\n`);
    }
    if (!has('f')) this.sort(entries);
    const total = entries.reduce((sum, { status }) => sum + blocksFor(status?.size ?? 0), 0);
    yield* this.print(entries, long || has('s') ? [`total ${total}`] : []);
    for (const { name, status } of has('R') ? entries.filter(isFolder) : []) {
      if (isDots(name) || trail.some((above) => isSameFile(above, status))) continue;
      yield* this.listDirectory(joinPath(path, name), true, [...trail, status]);
    }
  }

  private *read(path: ByteString): Sleeping<Entry[] | undefined> {
    const { has, long, shows } = this.settings;
    const isShown = ({ name }: Entry): boolean =>
      shows === 'all' || !(shows === 'none' ? name.startsWith('.') : isDots(name));
    const found = (yield* optional(this.self.readDirectory(path)))?.filter(isShown);
    if (!found || !(long || ['t', 's', 'F', 'p', 'R'].some(has))) return found;
    const entries: Entry[] = [];
    for (const { name } of found) {
      const status = yield* this.statusOf(joinPath(path, name));
      if (status) entries.push({ name, ino: status.ino, status });
    }
    return entries;
  }

  private *statusOf(path: ByteString): Sleeping<Stat | undefined> {
    const status = yield* optional(this.self.stat(path));
    if (!status) yield* this.self.printError(`${path} not found\n`);
    return status;
  }

  private sort(entries: Entry[]): void {
    const { has, time } = this.settings;
    const age = ({ status }: Entry): number => (has('t') ? -status![time] : 0);
    entries.sort((one, other) => age(one) - age(other) || (one.name < other.name ? -1 : 1));
    if (has('r')) entries.reverse();
  }

  private *print(entries: readonly Entry[], heading: ByteString[] = []): Sleeping<void> {
    const { has, arrangement, pageWidth } = this.settings;
    const extras =
      (has('i') ? INODE_WIDTH : 0) + (has('s') ? BLOCKS_WIDTH : 0) + Number(has('F') || has('p'));
    const longest = entries.reduce((most, { name }) => Math.max(most, name.length), 0);
    const nameWidth = arrangement === 'commas' ? MAX_NAME_LENGTH : longest;
    const cells = [...heading, ...entries.map((entry) => this.cell(entry))];
    for (const line of arrange(cells, arrangement, nameWidth + GAP + extras, pageWidth))
      yield* this.self.stdout.write(`${line}\n`);
  }

  private cell(entry: Entry): ByteString {
    const { has, long, time, arrangement } = this.settings;
    const { name, ino, status } = entry;
    const number = (value: number, width: number): string =>
      `${value} `.padStart(arrangement === 'commas' ? 0 : width);
    let text = has('i') ? number(ino, INODE_WIDTH) : '';
    if (has('s')) text += number(blocksFor(status!.size), BLOCKS_WIDTH);
    if (long) text += longColumns(status!, status![time], long);
    text += this.printable(name);
    if (isFolder(entry)) return has('F') || has('p') ? `${text}/` : text;
    return has('F') && status!.mode & ANY_EXECUTE_BIT ? `${text}*` : text;
  }

  private printable(name: ByteString): ByteString {
    const { unprintable } = this.settings;
    if (!unprintable) return name;
    return name.replace(/[^ -~]/g, (character) =>
      unprintable === 'q' ? '?' : `\\${character.charCodeAt(0).toString(8).padStart(3, '0')}`,
    );
  }
}

export const ls: Command = function* (self) {
  const listing = new Listing(self, yield* readSettings(self));
  yield* listing.listOperands();
  return listing.status;
};
