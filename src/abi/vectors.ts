/** The interrupt by which a program makes a system call. */
export const CALL_VECTOR = 5;
/** That of a stub of xrun's C library. Programs that have been built hold it, so it never changes. */
export const LIBRARY_VECTOR = 0x86;
