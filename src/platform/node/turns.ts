interface Turn {
  readonly resume: () => void;
  bytes: number;
}

/** Keeps the bytes of several writers in the order in which they came. Each is known by what resumes it. */
export class Turns {
  private queue: Turn[] = [];

  get areContested(): boolean {
    return this.queue.length > 1;
  }

  add(resume: () => void, bytes: number): void {
    const last = this.queue.at(-1);
    if (last?.resume === resume) last.bytes += bytes;
    else this.queue.push({ resume, bytes });
  }

  /** How much this writer may write now. */
  allowance(resume: () => void): number {
    return this.queue[0]?.resume === resume ? this.queue[0].bytes : 0;
  }

  spend(bytes: number): void {
    if ((this.queue[0].bytes -= bytes) > 0) return;
    this.queue.shift();
    this.queue[0]?.resume();
  }

  giveUp(resume: () => void): void {
    this.queue = this.queue.filter((turn) => turn.resume !== resume);
    this.queue[0]?.resume();
  }
}
