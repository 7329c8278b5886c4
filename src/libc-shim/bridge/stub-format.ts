/**
 * How a program reaches a routine. Programs that users keep depend on all of this.
 *
 * The stub interrupts with the routine's number in AX, CS:BX at the program's link table, and the
 * return address and C arguments on the stack. The link table is words: the version, the address of
 * the resume stub, pairs of a variable's number and its address, and 0.
 */
export { LIBRARY_VECTOR } from '../../abi/vectors.js';
export const INTERRUPT_SIZE = 2;
export const STUB_VERSION = 1;
export const LINK_TABLE = { version: 0, resume: 2, variables: 4 };

/** A function that a routine has called returns to the resume stub, which passes its result in CX. */
export const RESUME_NUMBER = 0;
