/** From the best to the worst. */
export const FAILURE_CLASSES = ['reported', 'harmless', 'ignored', 'crashed', 'hung'] as const;
export type FailureClass = (typeof FAILURE_CLASSES)[number];

export const isBug = (failure: Pick<SweepFailure, 'class'>): boolean =>
  failure.class !== 'reported' && failure.class !== 'harmless';

/** What the program did when one call failed. */
export interface SweepFailure {
  readonly class: FailureClass;
  readonly errno: string;
  /** Makes this same call fail, given to `inject` or `--inject`. */
  readonly rule: string;
  /** As a trace shows it. */
  readonly call: string;
  readonly status: number;
  /** The message, what differs, or how it crashed or hung. */
  readonly detail: string;
}

export interface SweepFrame {
  /** A return address, as in "003f:01a4". */
  readonly address: string;
  /** Where the program has symbols. */
  readonly function?: string;
  readonly offset?: number;
}

/** Where calls were made from. Its own address and function are those of the first frame. */
export interface SweepPlace extends Partial<SweepFrame> {
  readonly program: string;
  /** The name of the system call. */
  readonly name: string;
  /** Innermost first. Empty for a command that xrun supplies. */
  readonly stack: readonly SweepFrame[];
  /** How many calls from here could have failed. */
  readonly calls: number;
  readonly failures: readonly SweepFailure[];
}

export interface SweepResult {
  /** Whether no failure was ignored, crashed or hung. */
  readonly passed: boolean;
  /** The run in which nothing was made to fail. */
  readonly firstRun: {
    readonly status: number;
    readonly stdout: string;
    readonly stderr: string;
    readonly calls: number;
  };
  readonly counts: Readonly<Record<FailureClass, number>>;
  /** The failures that `repeats` left untried. */
  readonly skipped: number;
  /** In the order of their first calls. */
  readonly places: readonly SweepPlace[];
}
