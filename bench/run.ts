// npm run bench. docs/performance.md describes the method.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import yargs from 'yargs';
import { hideBin } from 'yargs/helpers';
import { measureCompute } from './compute.js';
import { processorClock, wallClock } from './measure.js';
import { describeRun, type Settings, Table, writeFigures } from './report.js';
import { measureSystem } from './system.js';
import { type Command, media, XRUN } from './workspace.js';

const options = yargs(hideBin(process.argv))
  .usage(
    'npm run bench -- [options] [NAME...]\n\nNAME is "compute", "system", or the start of the name of a row.',
  )
  .options({
    rounds: { type: 'number', default: 3, describe: 'How often to run each command' },
    interpreter: { type: 'boolean', default: true, describe: 'Time the interpreter too (--no-interpreter)' },
    'cpu-time': { type: 'boolean', describe: 'Compare programs by processor time, on a busy Linux machine' },
    write: { type: 'boolean', describe: 'Put the figures in docs/performance.md' },
  })
  .strictOptions()
  .version(false)
  .parseSync();
const names = options._.map(String);

function stop(message: string): never {
  console.error(`bench: ${message}`);
  process.exit(1);
}

/** Commands run in a scratch folder, so a relative path must be resolved here. */
function peerCommand(): Command | undefined {
  const words = process.env.XRUN_PEER?.split(' ').filter(Boolean);
  return words?.length ? words.map((word) => (word.includes('/') ? resolve(word) : word)) : undefined;
}

const peer = peerCommand();
const settingsFor = (group: string): Settings => ({
  peer,
  rounds: options.rounds,
  interpreter: options.interpreter,
  clock: options.cpuTime ? processorClock : wallClock,
  wants: (name) => names.length === 0 || names.some((wanted) => wanted === group || name.startsWith(wanted)),
});

if (!existsSync(XRUN)) stop('run `npm run build` first');
if (!Number.isInteger(options.rounds) || options.rounds < 1) stop('--rounds takes a whole number from 1 up');
if (options.write && (names.length > 0 || !peer || !media || !options.interpreter || options.cpuTime)) {
  stop(
    '--write takes a whole run: set XRUN_PEER and XENIX_MEDIA, and give no names, and no option but --rounds',
  );
}
if (!peer) console.log('XRUN_PEER is not set, so there is nothing to compare with.');
if (!media) console.log('XENIX_MEDIA is not set, so the real programs are left out.');

const computeSettings = settingsFor('compute');
console.log(describeRun(computeSettings));
const tables = [new Table([9, 27, 7, 7, 7, 7, 7]), new Table([11, 45, 26, 11, 6])];
measureCompute(tables[0], computeSettings);
measureSystem(tables[1], settingsFor('system'));

const failures = tables[0].failures + tables[1].failures;
if (failures > 0) stop(`${failures} failed`);
if (tables.every(({ lines }) => lines.length === 0)) stop(`nothing here is called ${names.join(' or ')}`);
if (options.write) await writeFigures(computeSettings, tables);
