import type { FunctionBuilder } from '../../wasm/function-builder.js';
import { ModuleBuilder } from '../../wasm/module-builder.js';
import { MemoryOp, Op, Type } from '../../wasm/opcodes.js';
import { State } from '../layout.js';
import { advanceEpoch } from '../translator/emit/emitter.js';
import { DISPATCH, INTERPRET, REGION, RESUME, STOPPED } from '../translator/location.js';
import { writeLookup } from './entry-table.js';
import { writeInterpreter } from './fast-interpreter.js';
import { Heat, toHeatAddress } from './heat.js';

/**
 * The dispatcher and the fast interpreter. It imports a machine's memory, the functions of its EntryTable and of its
 * EscapeTable, and a Resume. Nothing in it depends on the machine, so the build makes it ahead of time.
 */
export function dispatcherModule(): Uint8Array<ArrayBuffer> {
  const module = new ModuleBuilder();
  module.importTable();
  const escapes = module.importTable();
  const resume = module.importFunction(RESUME);
  const interpreter = writeInterpreter(module, escapes);
  writeDispatch(module.define(DISPATCH, 'dispatch'), module.typeIndex(REGION), resume, interpreter);
  return module.encode();
}

/**
 * Writes this, a paragraph of the code below for each of its own:
 *
 *     while (location != expected && location != STOPPED) {
 *       if (budget <= 0 || depth <= 0) { State.Ip = location; return STOPPED }
 *
 *       if (the entry table has location) { location = region(entry number, depth - 1); continue }
 *
 *       State.Epoch++
 *       if (!(location & INTERPRET) && heat[location] + Arrival < State.Threshold) {
 *         heat[location] += Arrival
 *         location = interpreter(location, depth); continue
 *       }
 *
 *       location = resume(location)
 *     }
 *     return location
 */
// prettier-ignore
function writeDispatch(f: FunctionBuilder, regionType: number, resume: number, interpreter: number): void {
  const [location, expected, depth] = [0, 1, 2];
  const [address, heat] = [f.local(Type.I32), f.local(Type.I32)];
  const done = f.block();
  f.get(location).get(expected).op(Op.I32Eq).brIf(done).get(location).i32(STOPPED).op(Op.I32Eq).brIf(done);
  const again = f.loop();
  const ran = f.block(Type.I32);

  f.i32(0).access(MemoryOp.I32Load, State.Budget).i32(0).op(Op.I32LeS).get(depth).i32(0).op(Op.I32LeS).op(Op.I32Or);
  f.if().i32(0).get(location).access(MemoryOp.I32Store, State.Ip).i32(STOPPED).op(Op.Return).end();

  const outside = f.block();
  const untranslated = f.block();
  writeLookup(f, location, depth, untranslated);
  f.callIndirect(regionType).br(ran).end();

  advanceEpoch(f).get(location).i32(INTERPRET).op(Op.I32And).brIf(outside);
  toHeatAddress(f.get(location)).tee(address).access(MemoryOp.I32Load16U, State.Heat).i32(Heat.Arrival).op(Op.I32Add);
  f.tee(heat).i32(0).access(MemoryOp.I32Load, State.Threshold).op(Op.I32GeU).brIf(outside);
  f.get(address).get(heat).access(MemoryOp.I32Store16, State.Heat);
  f.get(location).get(depth).call(interpreter).br(ran).end();

  f.get(location).call(resume).end();
  f.tee(location).get(expected).op(Op.I32Eq).brIf(done).get(location).i32(STOPPED).op(Op.I32Ne).brIf(again);
  f.end().end().get(location);
}
