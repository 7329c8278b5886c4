import {
  CONTROL_OFFSET,
  INITIAL_CONTROL,
  REGISTER_COUNT,
  REGISTER_SIZE,
  REGISTERS_OFFSET,
  STATUS_OFFSET,
  Tag,
  TAG_OFFSET,
} from './layout.js';

/** What FINIT does. It needs no Unit, so a program without floating point never loads the general code. */
export function initialize(memory: DataView, state: number): void {
  memory.setUint16(state + CONTROL_OFFSET, INITIAL_CONTROL, true);
  memory.setUint16(state + STATUS_OFFSET, 0, true);
  for (let index = 0; index < REGISTER_COUNT; index++)
    memory.setUint16(state + REGISTERS_OFFSET + index * REGISTER_SIZE + TAG_OFFSET, Tag.Empty, true);
}
