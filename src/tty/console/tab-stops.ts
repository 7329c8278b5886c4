import { TAB_WIDTH } from '../termio.js';
import { WIDE_COLUMNS } from './screen.js';

/** Tab stops that a program can move. They start at every eighth column. */
export class TabStops {
  private readonly stops = Array.from({ length: WIDE_COLUMNS }, (_, column) => column % TAB_WIDTH === 0);

  set(column: number, isStop: boolean): void {
    this.stops[column] = isStop;
  }

  clear(): void {
    this.stops.fill(false);
  }

  after(column: number, width: number): number | undefined {
    const stop = this.stops.indexOf(true, column + 1);
    return stop >= 0 && stop < width ? stop : undefined;
  }

  before(column: number): number {
    return column === 0 ? 0 : Math.max(0, this.stops.lastIndexOf(true, column - 1));
  }
}
