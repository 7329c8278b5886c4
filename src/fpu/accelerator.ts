import { ModuleBuilder } from '../wasm/module-builder.js';
import { Type } from '../wasm/opcodes.js';
import type { Escape } from './api.js';
import { FastUnit } from './fast/fast-unit.js';
import { instructionAt, registerOf } from './fpu.js';

/**
 * A WebAssembly export that takes the operand's address, and must not run an escape that waits while an
 * error is pending. It answers 1 when it has done the escape, which then leaves no new error pending, and
 * 0 when it has changed nothing, so that the general code must serve.
 */
export type FastPath = (operand: number) => number;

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
    if (!action || !this.memory) return undefined;
    const module = new ModuleBuilder(this.memory);
    const unit = new FastUnit(module.define({ parameters: [Type.I32], result: Type.I32 }, 'run'), this.state);
    action(unit, registerOf(code) ?? 0);
    unit.finish();
    return module.instantiate().run as FastPath;
  }
}
