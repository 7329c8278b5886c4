import type { Escape } from './api.js';
import { buildFastPath, type FastPath } from './fast/fast-path.js';
import { instructionAt, registerOf } from './fpu.js';

/** Building a fast path costs about as much as this many runs of the general code. */
const WARM_UP_RUNS = 200;
const CODE_COUNT = 8 << 8;

/** Runs one machine's escapes, the common cases in WebAssembly, with the general code's very results. */
export class Accelerator {
  private readonly fastPaths = Array<FastPath | undefined>(CODE_COUNT);
  private readonly runs = new Uint16Array(CODE_COUNT);

  constructor(
    private readonly view: DataView,
    private readonly state: number,
    private readonly memory: WebAssembly.Memory | undefined,
  ) {}

  execute(escape: Escape, operand: number): void {
    const fastPath = this.fastPaths[escape.code];
    if (fastPath === undefined) {
      if (++this.runs[escape.code] === WARM_UP_RUNS) this.fastPath(escape);
    } else if (fastPath(operand) !== 0) return;
    escape.execute(this.view, this.state, operand);
  }

  fastPath({ code }: Escape): FastPath | undefined {
    return (this.fastPaths[code] ??= this.build(code));
  }

  private build(code: number): FastPath | undefined {
    const action = instructionAt(code)?.fast;
    return (
      action &&
      this.memory &&
      buildFastPath(this.memory, this.state, (unit) => action(unit, registerOf(code) ?? 0))
    );
  }
}
