import { FPU_STATUS_OFFSET } from '../../../fpu/api.js';
import { fpu } from '../../../fpu/fpu.js';
import { MemoryOp, Op } from '../../../wasm/opcodes.js';
import { Register } from '../../api.js';
import type { Instruction } from '../../instruction.js';
import { State } from '../../layout.js';
import { Cached } from '../emit/dataflow.js';
import { type Emitter, Local, Use } from '../emit/emitter.js';
import type { RegionEmitter } from '../regions/region-emitter.js';

const STATUS_WORD = State.FloatingPoint + FPU_STATUS_OFFSET;
const ERROR_PENDING = 0x80;

export function wait(e: Emitter): void {
  if (e.isCached(Cached.NoError)) return;
  e.f.i32(0).access(MemoryOp.I32Load16U, STATUS_WORD).i32(ERROR_PENDING).op(Op.I32And);
  e.bailOutIf();
  e.markCached(Cached.NoError);
}

export function translateEscape(e: RegionEmitter, instruction: Instruction): void {
  const { f, links } = e;
  const { opcode, modrm } = instruction;
  const escape = fpu.decode(opcode, modrm)!;
  if (escape.waits || instruction.emulated) wait(e);
  if (escape.storesStatusInAx) {
    f.i32(0).access(MemoryOp.I32Load16U, STATUS_WORD);
    return e.set(Register.AX);
  }
  if (escape.operandSize > 0) {
    e.locate(instruction, escape.operandSize, escape.writesOperand ? Use.Write : Use.Read);
    f.get(e.operandLocal).i32(e.operandOffset).op(Op.I32Add);
  } else f.i32(0);
  f.set(Local.A);
  const fast = links.fastEscape(escape);
  if (fast !== undefined) f.get(Local.A).call(fast).op(Op.I32Eqz).if();
  f.i32((opcode << 8) | modrm)
    .get(Local.A)
    .call(links.slowEscape);
  if (fast !== undefined) f.end();
  e.uncache(Cached.NoError);
  e.forgetVariables();
}
