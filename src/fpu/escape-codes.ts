// An escape's code is the low bits of its opcode and its ModRM byte, less what only locates a memory operand.

const FIRST_REGISTER_FORM = 0xc0;
export const MIDDLE_FIELD = 0x38;

/** The i of ST(i), if the escape has a register form. */
export const registerOf = (code: number): number | undefined =>
  (code & FIRST_REGISTER_FORM) === FIRST_REGISTER_FORM ? code & 7 : undefined;

export const codeOf = (opcode: number, modrm: number): number =>
  ((opcode & 7) << 8) | (modrm < FIRST_REGISTER_FORM ? modrm & MIDDLE_FIELD : modrm);

export const isEscapeCode = (code: number): boolean => codeOf(code >> 8, code & 0xff) === code;
