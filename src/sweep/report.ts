import { hex } from '../base/bytes.js';
import { counted } from '../base/counted.js';
import {
  FAILURE_CLASSES,
  isBug,
  type SweepFailure,
  type SweepFrame,
  type SweepPlace,
  type SweepResult,
} from './result.js';

const showFrame = (frame: SweepFrame): string =>
  frame.function === undefined ? frame.address : `${frame.function}+0x${hex(frame.offset!)}`;

function heading({ program, name, stack, calls }: SweepPlace): string {
  const frames = stack.map(showFrame);
  return `${program}: ${name}${frames.length > 0 ? ` from ${frames.join(' < ')}` : ''} (${counted(calls, 'call')})`;
}

function placeLines(place: SweepPlace, failures: readonly SweepFailure[]): string[] {
  const width = failures.reduce((most, { rule }) => Math.max(most, rule.length), 0);
  const lines = [...new Set(failures.map(({ call }) => call))].flatMap((call) => [
    `  ${call}`,
    ...failures
      .filter((failure) => failure.call === call)
      .map(
        (failure) =>
          `    ${failure.class.padEnd(8)}  --inject ${failure.rule.padEnd(width)}  ${failure.detail}`,
      ),
  ]);
  return [heading(place), ...lines, ''];
}

export function summaryLine({ counts, skipped, places }: SweepResult): string {
  const total = FAILURE_CLASSES.reduce((sum, name) => sum + counts[name], 0);
  if (total === 0) return 'The program made no call that could be made to fail.';
  const classes = FAILURE_CLASSES.map((name) => `${counts[name]} ${name}`).join(', ');
  const rest = skipped > 0 ? ` ${counted(skipped, 'more repeat')} of those places not tried.` : '';
  return `${counted(total, 'failure')} at ${counted(places.length, 'place')}: ${classes}.${rest}`;
}

/** The places with bugs come last, where a terminal leaves them in sight. */
export function reportLines(result: SweepResult, shown: 'all' | 'bugs'): string[] {
  const hasBug = ({ failures }: SweepPlace): boolean => failures.some(isBug);
  const sound = shown === 'all' ? result.places.filter((place) => !hasBug(place)) : [];
  const places = [...sound, ...result.places.filter(hasBug)];
  return [
    ...places.flatMap((place) =>
      placeLines(place, shown === 'all' ? place.failures : place.failures.filter(isBug)),
    ),
    summaryLine(result),
  ];
}
