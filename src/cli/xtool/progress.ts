import { harmless } from './output.js';

const MILLISECONDS_BETWEEN_UPDATES = 500;
const ERASE_LINE = '\r\x1b[K';

export const progressOption = {
  type: 'boolean',
  describe: 'Show how far long work has got',
  defaultDescription: 'on a terminal',
} as const;

/** One line on standard error, which appears only once the work has taken a while. */
export class Progress {
  private lastUpdate = performance.now();
  private onScreen = false;

  constructor(private readonly wanted: boolean = process.stderr.isTTY) {}

  update(activity: string, done: number, total: number): void {
    if (!this.wanted || performance.now() - this.lastUpdate < MILLISECONDS_BETWEEN_UPDATES) return;
    this.lastUpdate = performance.now();
    const line = harmless(`${Math.floor((100 * done) / Math.max(1, total))}% ${activity}`);
    this.onScreen = process.stderr.isTTY;
    process.stderr.write(
      this.onScreen ? ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1) : `${line}\n`,
    );
  }

  clear(): void {
    if (this.onScreen) process.stderr.write(ERASE_LINE);
    this.onScreen = false;
  }
}
