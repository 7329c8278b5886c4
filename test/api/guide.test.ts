// The guide's examples as a user has them: in a project of their own, with the built package installed.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import * as library from 'xrun';
import { projectPath, scratchFolder } from '../support/cli.js';
import { hasJunctions } from '../support/host-abilities.js';
import { itNeeding } from '../support/needs.js';
import { boot, program } from './support.js';

const guide = readFileSync(projectPath('docs/regression-suites.md'), 'utf8');
const examples = [...guide.matchAll(/^```ts\n(\/\/ (.*)\n[^]*?)^```/gm)];

const itWithLinks = itNeeding('links to folders', hasJunctions);

function userProject() {
  const folder = scratchFolder();
  for (const path of ['package.json', 'dist/lib', 'dist/types'])
    cpSync(projectPath(path), join(folder, 'node_modules/xrun', path), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(projectPath('package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), 'vitest', '@types/node']) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(projectPath(`node_modules/${name}`), link, 'junction');
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const [, text, name] of examples) writeFileSync(join(folder, name), text);
  for (const name of ['copy', 'race']) cpSync(program(name), join(folder, name));
  return folder;
}

const runTool = (cwd, script, ...args) =>
  spawnSync(process.execPath, [projectPath(`node_modules/${script}`), ...args], { cwd, encoding: 'utf8' });

itWithLinks('every example in the guide passes', () => {
  expect(examples).toHaveLength(guide.split('```ts').length - 1);
  const { status, stdout, stderr } = runTool(userProject(), 'vitest/vitest.mjs', 'run', '--reporter=json');
  expect(status, stdout + stderr).toBe(0);
  expect(JSON.parse(stdout).numPassedTests).toBe(guide.match(/^test\(/gm).length);
});

itWithLinks('the declarations serve a strict TypeScript user, and have no errors of their own', () => {
  const folder = userProject();
  cpSync(projectPath('test/api/typed-user.ts'), join(folder, 'typed-user.ts'));
  const compilerOptions = {
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    module: 'NodeNext',
    target: 'ES2022',
    types: ['node'],
    noEmit: true,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
  const { stdout, stderr } = runTool(folder, 'typescript/bin/tsc', '--listFiles', '--pretty', 'false');
  expect(stdout, stderr).toContain('xrun/dist/types/vitest.d.ts');
  const isOurs = (line) => !/node_modules\/(?!xrun\/)/.test(line.split('(')[0]);
  expect(stdout.split('\n').filter((line) => line.includes('error TS') && isOurs(line))).toEqual([]);
});

it('the guide names every method of a guest process', async () => {
  const INTERNAL = ['constructor', 'call', 'filled', 'copyOut', 'pointerTo'];
  const names = [];
  for (
    let kind = Object.getPrototypeOf((await boot()).process());
    kind !== Object.prototype;
    kind = Object.getPrototypeOf(kind)
  )
    names.push(...Object.getOwnPropertyNames(kind));
  expect(names).toContain('open');
  expect(
    names.filter((name) => !INTERNAL.includes(name) && !new RegExp(`\`${name}[\`(]`).test(guide)),
  ).toEqual([]);
});

it('the package exports one function, and otherwise constants', () => {
  expect(Object.entries(library).flatMap(([name, value]) => (typeof value === 'number' ? [] : name))).toEqual(
    ['createSystem'],
  );
});
