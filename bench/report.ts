import { readFileSync, writeFileSync } from 'node:fs';
import { cpus, type } from 'node:os';
import { format, resolveConfig } from 'prettier';
import { type Command, projectFile } from './workspace.js';

export interface Settings {
  readonly peer: Command | undefined;
  readonly rounds: number;
  readonly interpreter: boolean;
  readonly clock: () => number;
  readonly wants: (name: string) => boolean;
}

const DOCUMENT = projectFile('docs/performance.md');
const FIGURES = /(?<=<!-- figures -->\n)[^]*(?=<!-- end of figures -->)/;

export const formatSeconds = (seconds: number): string =>
  seconds < 0.5 ? `${(1000 * seconds).toFixed(0)} ms` : `${seconds.toFixed(2)} s`;

/** A Markdown table, printed a row at a time as it is measured. */
export class Table {
  readonly lines: string[] = [];
  failures = 0;
  private heading: string[] = [];

  constructor(private readonly widths: number[]) {}

  start(heading: string[]): void {
    this.heading = heading;
  }

  row(cells: string[]): void {
    if (this.lines.length === 0) {
      console.log();
      this.print(this.heading);
      this.print(this.heading.map((_, column) => '-'.repeat(this.widthOf(column))));
    }
    this.print(cells);
  }

  /** One measurement that fails does not stop the others. */
  attempt(measurement: () => void): void {
    try {
      measurement();
    } catch (error) {
      this.fail(error);
    }
  }

  fail(error: unknown): void {
    console.error(`FAILED ${(error as Error).message}`);
    this.failures++;
  }

  private widthOf(column: number): number {
    return Math.max(this.widths[column], this.heading[column].length);
  }

  private print(cells: string[]): void {
    this.lines.push(`| ${cells.map((cell, column) => cell.padEnd(this.widthOf(column))).join(' | ')} |`);
    console.log(this.lines.at(-1));
  }
}

export function describeRun({ rounds }: Settings): string {
  const machine = `${cpus()[0].model.trim()}, ${cpus().length} cores, ${type()} ${process.arch}`;
  return `Measured on ${machine}, with Node ${process.versions.node}: medians of ${rounds} rounds.`;
}

export async function writeFigures(settings: Settings, tables: Table[]): Promise<void> {
  const figures = [describeRun(settings), ...tables.map(({ lines }) => lines.join('\n'))].join('\n\n');
  const document = readFileSync(DOCUMENT, 'utf8').replace(FIGURES, () => `\n${figures}\n\n`);
  writeFileSync(DOCUMENT, await format(document, { ...(await resolveConfig(DOCUMENT)), filepath: DOCUMENT }));
}
