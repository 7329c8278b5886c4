export const MAX_NAME_LENGTH = 14;
/** Of a XENIX 3 program. */
export const MAX_DESCRIPTORS = 20;
export const MAX_DESCRIPTORS_SYSTEM_V = 60;
export const MAX_ARGUMENT_BYTES = 5120;
export const MAX_LINKS = 1000;
export const MAX_FILE_SIZE = 1_082_201_088;
export const MAX_PID = 30_000;
export const TICKS_PER_SECOND = 50;
export const MILLISECONDS_PER_TICK = 1000 / TICKS_PER_SECOND;
