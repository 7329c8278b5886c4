// Rewrites the table in docs/calls.md from the declarations, and from what the recorded programs call.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { EPERM } from '../src/abi/errno.js';
import { packageRoot } from '../src/platform/node/package-root.js';
import type { RunResult } from '../src/index.js';
import { CALLS, type NamedCall } from '../src/syscalls/dispatch/table.js';
import { observationPrograms, observe } from './observations.js';

export const CALL_DOCS = join(packageRoot(), 'docs/calls.md');
const GENERATED = /(<!-- prettier-ignore-start -->\n)[^]*?(<!-- prettier-ignore-end -->)/;

function evidenceFrom(runs: readonly RunResult[]): Map<string, string> {
  const evidence = new Map<string, string>();
  for (const event of runs.flatMap(({ trace }) => trace)) {
    if (event.type !== 'call') continue;
    if (event.errno === undefined || event.errno === 'EINTR') evidence.set(event.name, 'real kernel');
    else if (!evidence.has(event.name)) evidence.set(event.name, 'real kernel (refusals only)');
  }
  return evidence;
}

function row(call: NamedCall, evidence = 'manual only'): string[] {
  const { name, number, serves = [], errors = [], superUserOnly, limit } = call;
  const errnos = [...new Set(superUserOnly ? [EPERM, ...errors] : errors)].sort(
    (a, b) => a.number - b.number,
  );
  return [
    [`**${name}**`, ...serves].join(', '),
    number > 0xff || number === CALLS.shutdn.number ? `${number & 0xff}/${number >> 8}` : String(number),
    errnos.map((errno) => errno.name).join(' '),
    limit ? `Partial. ${limit}` : 'Full',
    evidence,
  ];
}

/** `runs` are those of the recorded programs, with their traces. */
export function withCallTable(text: string, runs: readonly RunResult[]): string {
  const evidence = evidenceFrom(runs);
  const calls = Object.values(CALLS).sort((a, b) => (a.name < b.name ? -1 : 1));
  const heading = ['Call, and other names served', 'AL/AH', 'Errors', 'Support', 'Evidence'];
  const rows = [
    heading,
    heading.map(() => '---'),
    ...calls.map((call) => row(call, evidence.get(call.name))),
  ];
  const table = rows.map((cells) => `| ${cells.join(' | ')} |\n`).join('');
  return text.replace(GENERATED, (_, start: string, end: string) => start + table + end);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const runs = await Promise.all(observationPrograms().map((program) => observe(program)));
  writeFileSync(CALL_DOCS, withCallTable(readFileSync(CALL_DOCS, 'utf8'), runs));
}
