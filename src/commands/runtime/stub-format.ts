// The program file of a supplied command. Users may copy one and keep it, so none of this may change.
//
//   text   int 0x88; jmp 0; then for each signal: int 0x88; iret; nop
//   data   STUB_MARK, the command's name and a NUL; from SCRATCH_START on, room for the arguments of calls

export const COMMAND_VECTOR = 0x88;
export const STUB_MARK = 'xrun supplies the command ';
export const FIRST_HANDLER = 4;
export const HANDLER_SIZE = 4;
export const SCRATCH_START = 64;
export const SCRATCH_END = 40 * 1024;
