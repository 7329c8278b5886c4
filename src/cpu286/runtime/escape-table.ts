import type { Core } from '../core.js';
import { SegmentField, State } from '../layout.js';
import { Row } from './rows.js';

/**
 * The 80287's fast paths that the fast interpreter may call: those of the escapes that have run before. Each has a
 * Row at State.Escapes, whose template is its place in `functions`. The first place is never used.
 */
export class EscapeTable {
  readonly functions = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });
  private count = 0;

  constructor(private readonly core: Core) {}

  catchUp(): void {
    const { accelerator, state } = this.core;
    while (this.count < accelerator.accelerated.length) {
      const escape = accelerator.accelerated[this.count++];
      const limit = escape.writesOperand ? SegmentField.WriteLimit : SegmentField.ReadLimit;
      const operand = (limit << Row.ThirdByte) | (escape.operandSize << Row.FourthByte);
      state[State.Escapes / 4 + escape.code] =
        Row.HasModrm | operand | this.functions.grow(1, accelerator.fastPath(escape));
    }
  }
}
