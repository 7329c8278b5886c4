// Runs test/commands/recorded/cases on the real shell and utilities. CONTRIBUTING.md has the forms of the command.
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { runCase, type Case, type Outcome } from '../test/commands/recorded/case.js';
import {
  caseFileNames,
  casesOf,
  digestOf,
  loadCaseFile,
  randomCases,
  readRecordings,
  writeRecordings,
  type Recordings,
} from '../test/commands/recorded/case-files.js';
import { runOnRealPrograms } from '../test/commands/recorded/real.js';

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { all: { type: 'boolean' }, explore: { type: 'string' }, from: { type: 'string' } },
});
const media = process.env.XENIX_MEDIA ?? '';

function complain(message: string): void {
  console.error(message);
  process.exitCode = 1;
}

async function realOutcome(file: string, wanted: Case): Promise<Outcome | void> {
  return runOnRealPrograms(media, wanted).catch((error) => complain(`${file}: ${wanted.name}: ${error}`));
}

async function record(file: string): Promise<void> {
  const before = options.all ? {} : readRecordings(file);
  const recordings: Recordings = {};
  for (const wanted of casesOf(await loadCaseFile(file))) {
    const of = digestOf(wanted);
    const outcome = before[wanted.name]?.of === of ? before[wanted.name] : await realOutcome(file, wanted);
    if (outcome) recordings[wanted.name] = { of, ...outcome };
  }
  writeRecordings(file, recordings);
  console.log(`${file}: ${Object.keys(recordings).length} cases`);
}

async function explore(file: string): Promise<void> {
  const cases = randomCases(await loadCaseFile(file), Number(options.explore), Number(options.from ?? 1));
  let agreeing = 0;
  for (const wanted of cases) {
    const real = await realOutcome(file, wanted);
    const ours = await runCase(wanted).then(({ outcome }) => outcome, String);
    if (isDeepStrictEqual(real, ours)) agreeing++;
    else
      complain(`${JSON.stringify(wanted)}\n  real ${JSON.stringify(real)}\n  ours ${JSON.stringify(ours)}`);
  }
  if (cases.length > 0) console.log(`${file}: ${agreeing} of ${cases.length} agree`);
}

const unknown = positionals.find((file) => !caseFileNames().includes(file));
if (!media) complain('set XENIX_MEDIA: see CONTRIBUTING.md');
else if (unknown) complain(`there is no test/commands/recorded/cases/${unknown}.ts`);
else
  for (const file of positionals.length > 0 ? positionals : caseFileNames())
    await (options.explore ? explore : record)(file);
