// Checks that every program in XENIX_MEDIA that formats a date is corrected, and no other, and that each release's
// `date` and `ls -l` are then right. With --keep-date-bugs it shows what they would get wrong.
import { toByteString } from '../src/base/bytes.js';
import { createSystem } from '../src/index.js';
import { loadProgram } from '../src/loader/load.js';
import { withDatesCorrected } from '../src/loader/patches/dates.js';
import { floppiesOf } from '../test/real/media.js';
import { mediaWith, runCommand } from '../tools/command.js';
import { RELEASES } from '../tools/media/digests.js';
import { checkDates } from './survey/dates.js';
import { programsOn } from './survey/programs.js';

/** asctime's table, which is linked whenever dysize is. */
const WEEKDAYS = 'SunMonTueWedThuFriSat';
const MOST_SHOWN = 3;

async function checkRecognition(roots: readonly string[]): Promise<{ corrected: number; wrong: string[] }> {
  const programs = (await programsOn(roots)).filter(({ locked }) => !locked);
  const system = await createSystem({ roots });
  const wrong: string[] = [];
  let corrected = 0;
  for (const { paths } of programs) {
    const bytes = system.files.bytes(paths[0]);
    const isCorrected = withDatesCorrected(loadProgram(bytes)).patches !== undefined;
    if (isCorrected) corrected++;
    if (isCorrected === toByteString(bytes).includes(WEEKDAYS)) continue;
    wrong.push(`${paths[0]} ${isCorrected ? 'is corrected, but formats no date' : 'is not corrected'}`);
  }
  await system.close();
  return { corrected, wrong };
}

await runCommand('survey:dates', async () => {
  for (const release of RELEASES) {
    const roots = floppiesOf(mediaWith(release), release);
    const recognition = await checkRecognition(roots);
    const dates = await checkDates(roots, process.argv.includes('--keep-date-bugs'));
    const wrong = [...recognition.wrong, ...dates.wrong];
    const skipped = dates.skipped.map((name) => `; its ${name} is for the 386`).join('');
    console.log(
      `${release}: ${recognition.corrected} programs corrected, ${dates.runs} runs, ${wrong.length} wrong${skipped}`,
    );
    for (const each of wrong.slice(0, MOST_SHOWN)) console.error(each);
    if (wrong.length > 0) process.exitCode = 1;
  }
});
