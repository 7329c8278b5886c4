import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tracedPaths } from '../../../scripts/survey/traced-paths.js';
import { floppiesOf } from '../../real/media.js';
import { runCase, type Outcome, type Trial } from './case.js';

const RELEASE = 'sco-286-2.3.2d';
const STANDARD_PROGRAM = /^(\/usr)?\/bin\//;

/** Runs a case on the shell and utilities of the release. */
export async function runOnRealPrograms(media: string, trial: Trial): Promise<Outcome> {
  const hostPath = (release: string, path: string): string => join(media, release, 'root', path);
  const files = Object.fromEntries(
    Object.entries(trial.borrow ?? {}).map(([path, release]) => [
      path,
      { content: readFileSync(hostPath(release, path)), mode: 0o755 },
    ]),
  );
  const { outcome, trace } = await runCase(trial, { roots: floppiesOf(media, RELEASE), files, trace: true });

  // Ours fill the gaps of a release, and must not be recorded as real.
  const isReal = (path: string): boolean => path in files || existsSync(hostPath(RELEASE, path));
  const executed = tracedPaths(trace, ({ name, errno }) => name.startsWith('exec') && !errno);
  const first = trial.script === undefined ? trial.argv![0] : '/bin/sh';
  const missing = [...executed, first].find((path) =>
    path.includes('/')
      ? STANDARD_PROGRAM.test(path) && !isReal(path)
      : path === first && !['/bin/', '/usr/bin/'].some((folder) => isReal(folder + path)),
  );
  if (missing) throw new Error(`${RELEASE} has no ${missing}: borrow another release's`);
  return outcome;
}
