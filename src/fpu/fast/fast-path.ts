import { ModuleBuilder } from '../../wasm/module-builder.js';
import { Type } from '../../wasm/opcodes.js';
import { FastUnit } from './fast-unit.js';

/**
 * A WebAssembly export that takes the operand's address, and must not run an escape that waits while an
 * error is pending. It answers 1 when it has done the escape, which then leaves no new error pending, and
 * 0 when it has changed nothing, so that the general code must serve.
 */
export type FastPath = (operand: number) => number;

export function buildFastPath(
  memory: WebAssembly.Memory,
  state: number,
  emit: (unit: FastUnit) => void,
): FastPath {
  const module = new ModuleBuilder(memory);
  const unit = new FastUnit(module.define({ parameters: [Type.I32], result: Type.I32 }, 'run'), state);
  emit(unit);
  unit.finish();
  return module.instantiate().run as FastPath;
}
