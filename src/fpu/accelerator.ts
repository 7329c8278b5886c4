import { instantiate } from '../wasm/instantiate.js';
import { type Escape, ESCAPE_CODES } from './api.js';

/**
 * A WebAssembly export that takes the operand's address, and must not run an escape that waits while an
 * error is pending. It answers 1 when it has done the escape, which then leaves no new error pending, and
 * 0 when it has changed nothing, so that the general code must serve.
 */
type FastPath = (operand: number) => number;

/** Runs one machine's escapes, the common cases in WebAssembly, with the general code's very results. */
export class Accelerator {
  /** The escapes that have been given a fast path, in that order. */
  readonly accelerated: Escape[] = [];
  /** By the escape's code. Null where it has none. */
  private readonly fastPaths = Array<FastPath | null | undefined>(ESCAPE_CODES);

  /** `moduleOf` gives what encodeFastPath does for `state`. */
  constructor(
    private readonly view: DataView,
    private readonly state: number,
    private readonly memory: WebAssembly.Memory | undefined,
    private readonly moduleOf: (code: number) => Uint8Array<ArrayBuffer>,
  ) {}

  execute(escape: Escape, operand: number): void {
    if (!this.fastPath(escape)?.(operand)) escape.execute(this.view, this.state, operand);
  }

  fastPath(escape: Escape): FastPath | undefined {
    const { code } = escape;
    if (this.fastPaths[code] === undefined && (this.fastPaths[code] = this.load(code)))
      this.accelerated.push(escape);
    return this.fastPaths[code] ?? undefined;
  }

  private load(code: number): FastPath | null {
    const bytes = this.memory && this.moduleOf(code);
    return bytes?.length
      ? (instantiate(new WebAssembly.Module(bytes), [this.memory!]).run as FastPath)
      : null;
  }
}
