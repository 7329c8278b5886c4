import { EEXIST, EIO, Errno } from '../../../abi/errno.js';
import { O_CREAT, O_EXCL, O_RDWR } from '../../../abi/flags.js';
import { toByteString, type ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { CommandProcess } from '../../runtime/command.js';
import { attempt, CommandError, errorText } from '../../runtime/errors.js';
import { FAILED } from './settings.js';

export interface TemporaryFile {
  readonly path: ByteString;
  readonly descriptor: number;
}

/** Makes a file in the first of the directories that will have one. */
export function* createTemporary(
  self: CommandProcess,
  directories: readonly ByteString[],
): Sleeping<TemporaryFile> {
  const pid = String(yield* self.getpid()).padStart(5, '0');
  let outcome: number | Errno = EEXIST;
  for (const directory of directories) {
    for (let serial = 0; serial === 0 || outcome === EEXIST; serial++) {
      const path = `${directory}/stm${pid}${serial.toString(36)}`;
      outcome = yield* attempt(self.open(path, O_RDWR | O_CREAT | O_EXCL, 0o600));
      if (typeof outcome === 'number') return { path, descriptor: outcome };
    }
  }
  throw new CommandError(
    `can't create a temporary file in ${directories.at(-1)}: ${errorText(outcome)}`,
    FAILED,
  );
}

/**
 * Blocks of text in a file with no name, so that nothing is left behind. They come back last first, and the
 * file shrinks as they do: the output grows into the room that they give up.
 */
export class BlockStack {
  private readonly starts: number[] = [];
  private size = 0;

  private constructor(
    private readonly self: CommandProcess,
    private readonly file: TemporaryFile,
  ) {}

  static *create(self: CommandProcess, directories: readonly ByteString[]): Sleeping<BlockStack> {
    const file = yield* createTemporary(self, directories);
    yield* self.unlink(file.path);
    return new BlockStack(self, file);
  }

  *push(block: ByteString): Sleeping<void> {
    const failure = yield* attempt(this.self.write(this.file.descriptor, block));
    if (failure) {
      const message = `write error on ${this.file.path}: ${errorText(failure)} (-T names another directory)`;
      throw new CommandError(message, FAILED);
    }
    this.starts.push(this.size);
    this.size += block.length;
  }

  /** When there is no more, it closes the file. */
  *pop(): Sleeping<ByteString | undefined> {
    const { self } = this;
    const { descriptor } = this.file;
    const start = this.starts.pop();
    if (start === undefined) {
      yield* self.close(descriptor);
      return undefined;
    }
    yield* self.lseek(descriptor, start);
    let block = '';
    while (start + block.length < this.size) {
      const bytes = yield* self.read(descriptor, this.size - start - block.length);
      if (bytes.length === 0) throw EIO;
      block += toByteString(bytes);
    }
    yield* self.call('chsize', descriptor, (this.size = start));
    return block;
  }
}
