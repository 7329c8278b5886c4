import type { Guest } from '../bridge/guest.js';

/**
 * A quicksort that stops at each comparison, with all that it knows in a list of words. It keeps the
 * elements equal to the pivot in the middle, and moves them as XENIX does, so that equal elements end
 * in the same order.
 */
export class Sort {
  private fromRight: number;
  /** The range in hand is `start` to `end`; `left` and `right` close in on the run of equal elements. */
  private start: number;
  private end: number;
  private left: number;
  private right: number;
  private firstEqual: number;
  private lastEqual: number;
  /** The start and end of each range that is still to be sorted. */
  private readonly waiting: number[];

  constructor(
    private readonly guest: Guest,
    private readonly size: number,
    state: readonly number[],
  ) {
    [
      this.fromRight,
      this.start,
      this.end,
      this.left,
      this.right,
      this.firstEqual,
      this.lastEqual,
      ...this.waiting
    ] = state;
  }

  static stateFor(start: number, end: number): number[] {
    return [0, 0, 0, 0, 0, 0, 0, start, end];
  }

  get state(): number[] {
    return [
      this.fromRight,
      this.start,
      this.end,
      this.left,
      this.right,
      this.firstEqual,
      this.lastEqual,
      ...this.waiting,
    ];
  }

  /** The two elements to compare next, or nothing once all are in order. */
  nextPair(): [number, number] | undefined {
    for (;;) {
      if (!this.fromRight && this.left < this.firstEqual) return [this.left, this.firstEqual];
      this.fromRight = 1;
      if (this.right > this.lastEqual) return [this.lastEqual, this.right];
      this.fromRight = 0;
      if (this.left < this.firstEqual) {
        this.rotate(this.right, (this.firstEqual -= this.size), this.left);
        this.right = this.lastEqual -= this.size;
      } else if (!this.nextRange()) return undefined;
    }
  }

  accept(order: number): void {
    const { size } = this;
    if (!this.fromRight) {
      if (order === 0) this.rotate(this.left, (this.firstEqual -= size));
      else if (order < 0) this.left += size;
      else this.fromRight = 1;
    } else if (order === 0) this.rotate((this.lastEqual += size), this.right);
    else if (order < 0) this.right -= size;
    else if (this.left === this.firstEqual) {
      this.rotate(this.left, (this.lastEqual += size), this.right);
      this.left = this.firstEqual += size;
    } else {
      this.rotate(this.left, this.right);
      this.left += size;
      this.right -= size;
      this.fromRight = 0;
    }
  }

  /** The smaller side goes first, which keeps the list of waiting ranges short. */
  private nextRange(): boolean {
    const { size, waiting } = this;
    const below = [this.start, this.firstEqual];
    const above = [this.lastEqual + size, this.end];
    waiting.push(
      ...(this.firstEqual - this.start >= this.end - this.lastEqual
        ? [...below, ...above]
        : [...above, ...below]),
    );
    while (waiting.length > 0) {
      [this.start, this.end] = waiting.splice(-2);
      if (this.end - this.start <= size) continue;
      this.firstEqual = this.lastEqual = this.start + size * Math.floor((this.end - this.start) / (2 * size));
      this.left = this.start;
      this.right = this.end - size;
      return true;
    }
    return false;
  }

  /** Each element moves to the place of the next, and the last to that of the first. */
  private rotate(...places: number[]): void {
    const [first, ...others] = places.map((place) => this.guest.bytes(place, this.size));
    const kept = first.slice();
    let hole = first;
    for (const other of others.reverse()) {
      hole.set(other);
      hole = other;
    }
    hole.set(kept);
  }
}
