// Runs the programs in fixtures/observations on a real kernel, and keeps what each prints.
// The markings of one source share a boot, so that what a scenario leaves in the kernel reaches no other source.
// Usage: tsx scripts/record-observations.ts [START_OF_NAME...]
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../src/base/input-error.js';
import { runCommand } from '../tools/command.js';
import { askRealKernel } from '../tools/oracle/oracle.js';
import {
  observationPrograms,
  OBSERVATIONS,
  readsTerminal,
  recordingPath,
  SCRATCH_DEVICE,
  WORK_DIRECTORY,
} from './observations.js';

const MARK = '@@ ';
const LAST_WORDS = 5000;
const SECONDS_TO_BOOT = 90;
const SECONDS_FOR_EACH = 60;

/** RAM disks of 2 MiB and 64 KiB that outlive a close. A floppy is too slow for scenarios that nap. */
const SET_UP = `mknod /dev/work b 31 187; mknod ${SCRATCH_DEVICE} b 31 148; mknod /dev/tty02 c 0 1
mkfs -y /dev/work 2048:1000 1 1; mkdir ${WORK_DIRECTORY}; mount /dev/work ${WORK_DIRECTORY}
cp * ${WORK_DIRECTORY}; cd ${WORK_DIRECTORY}`;
/** The kernel's mount table has no room for another until the disk that holds pipes is unmounted. */
const FREE_A_MOUNT = 'umount /dev/ropipe';

/** The second screen, since the oracle keeps pressing Enter at the first. */
const inputOf = (program: string): string => (readsTerminal(program) ? '</dev/tty02' : '');

async function record(programs: readonly string[]): Promise<void> {
  const commands = [
    SET_UP,
    ...(programs[0].startsWith('mounts') ? [FREE_A_MOUNT] : []),
    ...programs.map(
      (name) => `echo "${MARK}${name}"; ${WORK_DIRECTORY}/${name} ${inputOf(name)} >out; dd <out 2>/dev/null`,
    ),
    `echo "${MARK}"`,
  ].join('\n');
  const { output, problems } = await askRealKernel({
    commands,
    files: programs.map((name) => [name, readFileSync(join(OBSERVATIONS, name))]),
    seconds: SECONDS_TO_BOOT + SECONDS_FOR_EACH * programs.length,
  });
  const printed = output.toString('latin1');
  // What follows the last mark is from a program that did not finish, or nothing.
  const finished = printed.split(MARK).slice(1, -1);
  finished.forEach((text, index) =>
    writeFileSync(recordingPath(programs[index]), text.replace(/.*\n/, ''), 'latin1'),
  );
  console.log(`recorded ${finished.length} of ${programs.join(', ')}`);
  if (finished.length === programs.length) return;
  console.error([printed.slice(-LAST_WORDS), ...problems].join('\n'));
  process.exitCode = 1;
}

const sourceOf = (program: string): string => program.split('.')[0];

await runCommand('record-observations', async () => {
  const chosen = process.argv.slice(2);
  const isChosen = (name: string): boolean =>
    chosen.length === 0 || chosen.some((start) => name.startsWith(start));
  const programs = observationPrograms().filter(isChosen);
  if (programs.length === 0) throw new InputError(`no program's name starts with ${chosen.join(' or ')}`);
  for (const source of new Set(programs.map(sourceOf)))
    await record(programs.filter((name) => sourceOf(name) === source));
});
