// Runs the programs in fixtures/observations on a real kernel, in one boot, and keeps what each prints.
// Usage: XRUN_REAL_XENIX=COMMAND tsx scripts/record-observations.ts [START_OF_NAME...]
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  observationPrograms,
  OBSERVATIONS,
  recordingPath,
  SCRATCH_DEVICE,
  WORK_DIRECTORY,
} from './observations.js';

const MARK = '@@ ';
const LAST_WORDS = 5000;
const SECONDS_TO_BOOT = 90;
const SECONDS_FOR_EACH = 60;

/** RAM disks of 2 MiB and 64 KiB that outlive a close. A floppy is too slow for scenarios that nap. */
const SET_UP = `mknod /dev/work b 31 187; mknod ${SCRATCH_DEVICE} b 31 148; mkdir ${WORK_DIRECTORY}`;

/** Each program gets an empty file system. */
function commandsFor(name: string): string {
  const run = `(cd ${WORK_DIRECTORY}; ${WORK_DIRECTORY}/${name} >out; dd <out 2>/dev/null)`;
  return [
    `mkfs -y /dev/work 2048:1000 1 1 >/dev/null; mount /dev/work ${WORK_DIRECTORY}; cp ${name} ${WORK_DIRECTORY}`,
    `echo "${MARK}${name}"`,
    // The kernel's mount table has no room for another until the disk that holds pipes is unmounted.
    name.startsWith('mounts') ? `umount /dev/ropipe >/dev/null 2>&1; ${run}; mount /dev/ropipe /tmp` : run,
    'umount /dev/work >/dev/null 2>&1',
  ].join('\n');
}

function record(realXenix: string, programs: readonly string[]): void {
  const commands = [SET_UP, ...programs.map(commandsFor), `echo "${MARK}"`].join('\n');
  const { stdout } = spawnSync(realXenix, [commands, ...programs.map((name) => join(OBSERVATIONS, name))], {
    encoding: 'latin1',
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { ...process.env, REAL_XENIX_TIMEOUT: String(SECONDS_TO_BOOT + SECONDS_FOR_EACH * programs.length) },
  });
  // What follows the last mark is from a program that did not finish, or nothing.
  const finished = (stdout ?? '').split(MARK).slice(1, -1);
  finished.forEach((text, index) =>
    writeFileSync(recordingPath(programs[index]), text.replace(/.*\n/, ''), 'latin1'),
  );
  console.log(`recorded ${finished.length} of ${programs.length} programs`);
  if (finished.length === programs.length) return;
  console.error(stdout?.slice(-LAST_WORDS));
  process.exitCode = 1;
}

const chosen = process.argv.slice(2);
if (process.env.XRUN_REAL_XENIX) {
  const isChosen = (name: string): boolean =>
    chosen.length === 0 || chosen.some((start) => name.startsWith(start));
  record(process.env.XRUN_REAL_XENIX, observationPrograms().filter(isChosen));
} else {
  console.error('Set XRUN_REAL_XENIX to the command that boots the real kernel: see docs/calls.md.');
  process.exitCode = 1;
}
