// Every XENIX program that formats a date has its own copy of the library's ctime module, faults included. This
// folder finds that code by its shape, as programs are stripped, and corrects it in memory. leap-years.ts makes
// 2000 a leap year. time-zones.ts puts traps in the older libraries' handling of TZ, which process/zone-traps.ts
// serves. Each pattern holds only the few instructions that its patch replaces or relies on.
import type { Program } from '../program.js';
import { findLeapYearTests } from './leap-years.js';
import { findZoneCode } from './time-zones.js';

/** `program` itself if it has nothing to correct. Its segments are views of a file, so they are copied first. */
export function withDatesCorrected(program: Program): Program {
  const patches: NonNullable<Program['patches']>[number][] = [];
  const segments = program.segments.map((segment, index) => {
    const isCode = program.impure ? index === 0 : segment.kind === 'text';
    const leapYearTests = isCode ? findLeapYearTests(segment.contents) : [];
    if (leapYearTests.length === 0) return segment;
    const selector = program.impure ? program.entry.selector : segment.selector;
    const contents = new Uint8Array(segment.contents);
    for (const patch of leapYearTests.flatMap((test) => [test, ...findZoneCode(contents, test.offset)])) {
      contents.set(patch.bytes, patch.offset);
      patches.push({ ...patch, selector });
    }
    return { ...segment, contents };
  });
  return patches.length > 0 ? { ...program, segments, patches } : program;
}
