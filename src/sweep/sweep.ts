// A sweep runs a program once, and then again for each call that it made, with that call failing. Each Run has a
// deterministic system of its own on a throwaway host, so that up to the failure it is the first run over again. The
// Survey lists the first run's calls by calling place, each with its likely errors, and words an ordinary injection
// rule for any of them. The verdict on each later run comes from its differences from the first.
import { S_IFCHR } from '../abi/file-modes.js';
import { decodeUtf8 } from '../base/bytes.js';
import { InputError } from '../base/input-error.js';
import type { Host } from '../host/host.js';
import { callServing } from '../syscalls/dispatch/table.js';
import { formatArguments, showArguments } from '../syscalls/dispatch/trace.js';
import { canFail } from './likely-errors.js';
import { FAILURE_CLASSES, isBug, type SweepFailure, type SweepResult } from './result.js';
import { Run, type Subject } from './run.js';
import { Survey, type CallingPlace } from './survey.js';
import { ThrowawayHosts } from './throwaway/throwaway-host.js';
import { verdictOn } from './verdict.js';
import type { Patience } from './watchdog.js';

const DEFAULT_REPEATS = 3;
const DEFAULT_TIMEOUT_MILLISECONDS = 30_000;

/** A run is hung once it has taken this many times what the first did, and the grace on top. */
const PATIENCE_FACTOR = 10;
const GRACE: Patience = { busyMilliseconds: 60_000, elapsedMilliseconds: 2 * 3600_000 };
const ENDLESS: Patience = { busyMilliseconds: Infinity, elapsedMilliseconds: Infinity };

export interface SweepSettings {
  /** How many calls from one place are made to fail with each error: the first, the last, and some between. */
  readonly repeats?: number;
  /** The system calls to fail, if not all. */
  readonly calls?: readonly string[];
  /** What else counts as a complaint on standard output. */
  readonly message?: RegExp;
  /** Milliseconds of real time that the first run may take. */
  readonly timeout?: number;
  /** Told before each run but the first, and at the end. */
  readonly onProgress?: (done: number, total: number) => void;
}

interface Trial {
  readonly place: CallingPlace;
  readonly errno: string;
  readonly rule: string;
}

function spread<Item>(items: readonly Item[], count: number): readonly Item[] {
  if (items.length <= count) return items;
  const step = (items.length - 1) / Math.max(1, count - 1);
  return Array.from({ length: count }, (_, index) => items[Math.round(index * step)]);
}

function wantedCalls(names: readonly string[] | undefined): (call: string) => boolean {
  if (names?.length === 0) throw new InputError('the list of calls to fail is empty');
  const calls: string[] | undefined = names?.map(callServing);
  const stray = calls?.find((call) => !canFail(call));
  if (stray) throw new InputError(`a sweep never fails ${stray}, as only a wrong use of it could`);
  return (call) => calls?.includes(call) ?? true;
}

async function surveyFirstRun(run: Run, subject: Subject, settings: SweepSettings): Promise<Survey> {
  const { timeout = DEFAULT_TIMEOUT_MILLISECONDS } = settings;
  const fileLike = subject.input.type === S_IFCHR ? [run.stdout] : [run.stdout, run.stdin];
  const survey = new Survey({ fileLike, standardError: run.stderr }, wantedCalls(settings.calls));
  let isLate = false;
  const cancel = run.host.clock.after(timeout, () => {
    isLate = true;
    run.stop('spins');
  });
  await run.finish(ENDLESS, survey.watcher).finally(cancel);
  const crash = run.status === 0 ? undefined : run.crashes[0];
  const problem = isLate
    ? `the run took over ${timeout / 1000} s; if it needs more, raise the timeout`
    : (run.hang ?? crash);
  if (problem) throw new InputError(`nothing to sweep: with no call failing, ${problem}`);
  return survey;
}

async function tryFailure(
  run: Run,
  first: Run,
  { rule, errno }: Trial,
  message?: RegExp,
): Promise<SweepFailure> {
  const longer = (kind: keyof Patience): number => PATIENCE_FACTOR * first.spent[kind] + GRACE[kind];
  const patience = {
    busyMilliseconds: longer('busyMilliseconds'),
    elapsedMilliseconds: longer('elapsedMilliseconds'),
  };
  let call: string | undefined;
  await run.finish(patience, (caller, made, raw, struckBy) => {
    if (struckBy?.specification === rule)
      call = `${made.name}(${formatArguments(showArguments(made, caller, raw))})`;
    return undefined;
  });
  if (call === undefined)
    throw new InputError(
      `a run never came to the call of ${rule}: has something changed its files meanwhile?`,
    );
  const verdict = verdictOn(run, first, message);
  return { class: verdict.class, errno, rule, call, status: run.status, detail: verdict.detail };
}

function resultOf(first: Run, survey: Survey, found: ReadonlyMap<CallingPlace, SweepFailure[]>): SweepResult {
  const all = [...found.values()].flat();
  const possible = [...found.keys()].flatMap(({ byError }) =>
    [...byError.values()].map(({ length }) => length),
  );
  const counts = FAILURE_CLASSES.map((name) => [
    name,
    all.filter((failure) => failure.class === name).length,
  ]);
  const [stdout, stderr] = [first.stdout, first.stderr].map(({ text }) => decodeUtf8(text));
  return {
    passed: !all.some(isBug),
    firstRun: { status: first.status, stdout, stderr, calls: survey.calls },
    counts: Object.fromEntries(counts),
    skipped: possible.reduce((total, count) => total + count, 0) - all.length,
    places: [...found].map(([{ program, call, stack, calls }, failures]) => ({
      program,
      name: call,
      ...stack[0],
      stack,
      calls,
      failures,
    })),
  };
}

export async function sweep(
  host: Host,
  subject: Subject,
  settings: SweepSettings = {},
): Promise<SweepResult> {
  const { repeats = DEFAULT_REPEATS, message, onProgress } = settings;
  const hosts = new ThrowawayHosts(host);
  let first: Run | undefined;
  try {
    first = await Run.create(subject, hosts.next(), {});
    const survey = await surveyFirstRun(first, subject, settings);
    const found = new Map([...survey.places.values()].map((place) => [place, [] as SweepFailure[]]));
    const trials = [...found.keys()].flatMap((place) =>
      [...place.byError].flatMap(([errno, occurrences]) =>
        spread(occurrences, repeats).map((each): Trial => ({
          place,
          errno,
          rule: survey.ruleFor(place, errno, each),
        })),
      ),
    );
    for (const [index, trial] of trials.entries()) {
      onProgress?.(index, trials.length);
      const inject = [trial.rule, ...(subject.system.inject ?? [])];
      const run = await Run.create(subject, hosts.next(), { inject, onWarning: undefined });
      found.get(trial.place)!.push(await tryFailure(run, first, trial, message).finally(() => run.close()));
    }
    onProgress?.(trials.length, trials.length);
    return resultOf(first, survey, found);
  } finally {
    first?.close();
    hosts.close();
  }
}
