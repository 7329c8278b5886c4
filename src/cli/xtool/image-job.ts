import { openDiskFile, parseImageName } from '../../platform/node/disk.js';
import { nodeHost } from '../../platform/node/host.js';
import { imagesInFile, requireImagesInFolder } from '../../media/piles/find-images.js';
import { hostFolder } from '../../media/piles/folders.js';
import type { Rescue } from '../../media/rescue.js';
import type { MediaSource } from '../../media/volumes.js';
import { INCOMPLETE, warn } from './output.js';
import { Progress } from './progress.js';

export const imagesArgument = {
  type: 'string',
  array: true,
  demandOption: true,
  describe:
    'Disk images, archives or folders of them, later over earlier; IMAGE@N is one part of a hard disk; a map from ddrescue may follow its image',
} as const;

/** One command's work on images: it names each problem as it comes, and sets the exit status by them. */
export class ImageJob {
  readonly problems: string[] = [];
  /** What is worth knowing, but is no damage. */
  readonly notes: string[] = [];
  readonly progress: Progress;
  readonly rescue: Rescue;
  private opening = true;

  constructor({ progress, salvage }: { progress?: boolean; salvage?: boolean }) {
    this.progress = new Progress(progress);
    this.rescue = {
      thorough: true,
      salvage,
      note: (line) => this.notes.push(line),
      searching: (name, done, total) => {
        // The place being read would now jump about.
        this.opening = false;
        this.progress.update(`searching ${name} for file systems`, done, total);
      },
    };
  }

  readonly report = (problem: string): void => {
    this.problems.push(problem);
    this.progress.clear();
    warn(problem);
    process.exitCode = INCOMPLETE;
  };

  /** The end of what --json prints. */
  get findings(): { problems: string[]; notes?: string[] } {
    return { problems: this.problems, ...(this.notes.length > 0 && { notes: this.notes }) };
  }

  private readonly note = (text: string): void => {
    this.progress.clear();
    warn(text);
  };

  async open<Result>(names: readonly string[], use: (sources: MediaSource[]) => Result): Promise<Result> {
    try {
      const sources: MediaSource[] = [];
      for (const name of names) sources.push(...(await this.imagesIn(name)));
      return use(sources);
    } finally {
      this.opening = false;
      this.progress.clear();
    }
  }

  private imagesIn(word: string): Promise<MediaSource[]> {
    const search = { report: this.report, note: this.note };
    if (nodeHost.pathKind(word) !== 'folder') return imagesInFile(this.openFile(word), search);
    return requireImagesInFolder(
      hostFolder(nodeHost, word, (path) => this.openFile(path).disk),
      search,
    );
  }

  /** Unpacking and indexing read a file from front to back, so the place being read shows how far they are. */
  private openFile(word: string): MediaSource {
    const { name, part } = parseImageName(word);
    const file = openDiskFile(name, { writable: false });
    const read = (position: number, target: Uint8Array): number => {
      if (this.opening) this.progress.update(`reading ${name}`, position, file.size);
      return file.read(position, target);
    };
    return { name, part, disk: { size: file.size, read } };
  }
}
