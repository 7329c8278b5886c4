import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import type { Caller } from '../../runtime/caller.js';
import type { Element, Pattern } from './parsing.js';

/** About what `breathe` counts as one step. */
const WORK_PER_STEP = 100;
const WORK_PER_BREATH = 200_000;

/**
 * Finds the leftmost match, backing up from the longest as XENIX does. That can take for ever, so it lets
 * signals and other processes in, which JavaScript's own expressions cannot. Its memory does not grow with
 * the line. After a match, `start`, `end` and `group` describe it.
 */
export class Matcher {
  private subject: ByteString = '';
  /** For each element, where it begins and how many times it is taken. One more mark ends the last. */
  private readonly marks: Int32Array;
  private readonly rounds: Int32Array;
  /** The element to take next. */
  private index = 0;
  private barred = -1;
  private work = 0;
  /** Whether the first element can take any run, which no later one has to repeat. */
  private readonly opensWithRun: boolean;

  constructor(readonly pattern: Pattern) {
    const { elements } = pattern;
    this.marks = new Int32Array(elements.length + 1);
    this.rounds = new Int32Array(elements.length);
    this.opensWithRun =
      elements[0]?.most === Infinity && elements.every(({ matches }) => matches instanceof Uint8Array);
  }

  get start(): number {
    return this.marks[0];
  }

  get end(): number {
    return this.marks[this.rounds.length];
  }

  /** Number 0 is the whole match. */
  group(number: number): ByteString {
    if (number === 0) return this.subject.slice(this.start, this.end);
    const { start, end } = this.pattern.groups[number - 1];
    return this.subject.slice(this.marks[start], this.marks[end]);
  }

  /** No repetition may end at `barred`, which is how XENIX's sed moves on from its last match. */
  *find(self: Caller, subject: ByteString, from = 0, barred = -1): Sleeping<boolean> {
    const { isAtStart, prefix } = this.pattern;
    this.subject = subject;
    this.barred = barred;
    for (let start = from; start <= (isAtStart ? 0 : subject.length); start++) {
      if (!isAtStart && prefix !== '' && (start = subject.indexOf(prefix, start)) < 0) break;
      this.marks[(this.index = 0)] = start;
      let outcome;
      while ((outcome = this.proceed()) === undefined) {
        yield* self.breathe(Math.ceil(this.work / WORK_PER_STEP));
        this.work = 0;
      }
      if (outcome) return true;
      // A start further on in that run would only try the same ends again.
      if (this.opensWithRun) start += this.countRounds(this.pattern.elements[0], start);
    }
    return false;
  }

  /** Goes on with the attempt at one start. Undefined when it is time to breathe. */
  private proceed(): boolean | undefined {
    const { marks, rounds, subject } = this;
    const { elements, isAtEnd } = this.pattern;
    for (let { index } = this; ; index++) {
      if (++this.work >= WORK_PER_BREATH) {
        this.index = index;
        return undefined;
      }
      const isAtLast = index === elements.length;
      if (isAtLast && (!isAtEnd || marks[index] === subject.length)) return true;
      if (!isAtLast) rounds[index] = this.countRounds(elements[index], marks[index]);
      if (isAtLast || rounds[index] < this.fewestRounds(index)) {
        do if (--index < 0) return false;
        while (rounds[index] === this.fewestRounds(index));
        rounds[index]--;
      }
      marks[index + 1] = marks[index] + rounds[index] * this.widthOf(elements[index]);
    }
  }

  private fewestRounds(index: number): number {
    const { least, matches } = this.pattern.elements[index];
    return least || Number(this.marks[index] === this.barred && matches instanceof Uint8Array);
  }

  private widthOf({ matches }: Element): number {
    return matches instanceof Uint8Array ? 1 : this.marks[matches.end] - this.marks[matches.start];
  }

  private countRounds({ matches, least, most }: Element, at: number): number {
    const { subject } = this;
    let count = 0;
    if (matches instanceof Uint8Array) {
      const limit = Math.min(most, subject.length - at);
      while (count < limit && matches[subject.charCodeAt(at + count)]) count++;
      this.work += count;
      return count;
    }
    const text = subject.slice(this.marks[matches.start], this.marks[matches.end]);
    if (text === '') return least;
    while (count < most && subject.startsWith(text, at + count * text.length)) count++;
    this.work += (count + 1) * text.length;
    return count;
  }
}
