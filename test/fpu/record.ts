// Makes recording.json afresh, on an x86-64 host with a C compiler: npx tsx test/fpu/record.ts
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { digest, exactGroups, hostOutcomes, RECORDING, transcendentalGroups } from './host-cases.js';

function record(groups, summarise) {
  const outcomes = hostOutcomes(groups);
  return Object.fromEntries(groups.map(({ name }, index) => [name, summarise(outcomes[index])]));
}

const results = (outcomes) => outcomes.map(({ stack }) => stack.at(-1).toString(16)).join(' ');
const recording = {
  processor: cpus()[0].model,
  digests: record(exactGroups(), digest),
  transcendentals: record(transcendentalGroups(), results),
};
writeFileSync(RECORDING, `${JSON.stringify(recording, null, 2)}\n`);
