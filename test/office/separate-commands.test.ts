import { mkdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder, startXrun, xrun } from '../support/cli.js';
import { patiently } from './support.js';

const SHARER = projectPath('fixtures/office/sharer');
const WARNING = /guard: another xrun command uses .* xrun --serve\n$/;

async function startSharer(args, cwd) {
  const sharer = startXrun(args, { cwd });
  await patiently(() => expect(sharer.written.stdout).toBe('called\n'));
  return sharer;
}

it.each([
  ['creatsem', 'creatsem'],
  ['creatsem', 'opensem'],
  ['sdget', 'sdget'],
])('warns both commands when one calls %s and the other %s on a host folder', async (early, late) => {
  const cwd = scratchFolder();
  const first = await startSharer([SHARER, early, 'guard'], cwd);
  expect(first.written.stderr).toBe('');
  expect(xrun(['--mount', `${cwd}:/books`, SHARER, late, '/books/guard']).stderr).toMatch(WARNING);
  await patiently(() => expect(first.written.stderr).toMatch(WARNING));
});

it('warns of a folder that is a root, and of a command that came second and has outlived the first', async () => {
  const root = scratchFolder();
  mkdirSync(`${root}/etc`);
  const args = ['--root', root, SHARER, 'creatsem', '/etc/guard'];
  const first = await startSharer(args);
  const second = await startSharer(args);
  await patiently(() => expect(first.written.stderr).toMatch(WARNING));
  first.child.kill('SIGKILL');
  await first.ended;
  await patiently(() => expect(xrun(args).stderr).toMatch(WARNING));
  expect(second.written.stderr).toMatch(WARNING);
});

it('says nothing of other names, of files in memory, or of a command that has ended', async () => {
  const cwd = scratchFolder();
  await startSharer([SHARER, 'creatsem', '/tmp/guard'], cwd);
  const first = await startSharer([SHARER, 'creatsem', 'guard'], cwd);
  expect(xrun([SHARER, 'creatsem', 'other'], { cwd }).stderr).toBe('');
  expect(xrun([SHARER, 'creatsem', '/tmp/guard'], { cwd }).stderr).not.toMatch(/--serve/);
  first.child.kill('SIGKILL');
  await first.ended;
  expect(xrun([SHARER, 'creatsem', 'guard'], { cwd }).stderr).toBe('');
});
