// npm run fuzz -- [SEEDS [FIRST_SEED [KIND]]]: the long run of fuzz.test.ts.
import { fuzzCase, GENERATORS } from './fuzz.js';

const [count = '10000', first = '1', only] = process.argv.slice(2);

for (const kind of only ? [only] : Object.keys(GENERATORS)) {
  let failures = 0;
  for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
    await fuzzCase(kind, seed).catch((error: Error) => {
      failures++;
      console.error(error.message);
    });
  }
  console.log(`${kind}: ${count} seeds, ${failures} failed`);
  if (failures > 0) process.exitCode = 1;
}
