/** The command emits this on `process` when a program has run to its end, and the launcher listens. */
export const PROGRAM_RAN = 'xrun:program-ran';
