import { spawn, spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { onWindows } from './needs.js';

export const projectPath = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** How the guest spells the path of a host folder that is mounted at its own path. */
export const guestPath = (path) => (onWindows ? `/${path.replace(':', '').replaceAll('\\', '/')}` : path);

/** The built commands. `npm test` builds them first. */
export const XRUN = projectPath('dist/xrun.cjs');
export const XTOOL = projectPath('dist/xtool.cjs');

const environment = (extra) => ({ ...process.env, XRUN_ROOT: '', ...extra });

/** An empty folder that goes when the test ends. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'xr')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs to the end, in a scratch folder unless given `cwd`. Takes spawnSync's options; text is latin1. */
const runner =
  (script) =>
  (args, options = {}) =>
    spawnSync(process.execPath, [script, ...args], {
      encoding: 'latin1',
      timeout: 100_000,
      maxBuffer: 2 ** 28,
      ...options,
      cwd: options.cwd ?? scratchFolder(),
      env: environment(options.env),
    });

export const xrun = runner(XRUN);
export const xtool = runner(XTOOL);

/** Starts xrun and leaves it running. `ended` resolves with its status and what it wrote. */
export function startXrun(args, options = {}) {
  const cwd = options.cwd ?? scratchFolder();
  const child = spawn(process.execPath, [XRUN, ...args], { ...options, cwd, env: environment(options.env) });
  const written = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name]?.on('data', (bytes) => (written[name] += bytes.toString('latin1')));
  const ended = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ status, signal, ...written })),
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, written, ended };
}
