const LITERALS = 256;
const MIN_OUTPUT_STEP = 0x10000;

/** Turns LZW codes into bytes. How the codes are packed is the caller's business. */
export class LzwDecoder {
  nextCode: number;
  /** Of all the output so far. */
  size = 0;
  private readonly prefixes: Uint16Array;
  private readonly lastBytes: Uint8Array;
  private readonly lengths: Uint16Array;
  private readonly output: Uint8Array;
  private filled = 0;
  private previous = -1;
  private previousFirstByte = 0;

  constructor(
    private readonly firstCode: number,
    private readonly codeCount: number,
    /** Must copy what it keeps. Without it the output is only measured, which is much quicker. */
    private readonly emit?: (bytes: Uint8Array) => void,
  ) {
    this.nextCode = firstCode;
    this.prefixes = new Uint16Array(codeCount);
    this.lastBytes = new Uint8Array(codeCount);
    this.lengths = new Uint16Array(codeCount).fill(1, 0, LITERALS);
    this.output = new Uint8Array(emit ? MIN_OUTPUT_STEP + codeCount : 0);
  }

  reset(): void {
    this.nextCode = this.firstCode;
    this.previous = -1;
  }

  /** False for a code that cannot come here. */
  take(code: number): boolean {
    const { prefixes, lastBytes, lengths, output, previous } = this;
    const grows = previous >= 0 && this.nextCode < this.codeCount;
    if (code >= (grows ? this.nextCode + 1 : this.nextCode)) return false;
    if (grows) {
      prefixes[this.nextCode] = previous;
      lengths[this.nextCode] = lengths[previous] + 1;
      // Right as it stands if the code is this very entry; otherwise mended below.
      lastBytes[this.nextCode] = this.previousFirstByte;
    }
    this.size += lengths[code];
    this.previous = code;
    if (grows) this.nextCode++;
    if (!this.emit) return true;
    let at = this.filled + lengths[code];
    this.filled = at;
    let link = code;
    for (; link >= LITERALS; link = prefixes[link]) output[--at] = lastBytes[link];
    output[--at] = link;
    if (grows) lastBytes[this.nextCode - 1] = link;
    this.previousFirstByte = link;
    if (this.filled >= MIN_OUTPUT_STEP) this.flush();
    return true;
  }

  flush(): void {
    this.emit?.(this.output.subarray(0, this.filled));
    this.filled = 0;
  }
}
