import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { allVariables, ROUTINES } from '../../src/libc-shim/table.js';
import { projectPath } from '../support/cli.js';
import { programsIn, runFixture } from './programs.js';

const read = (path) => readFileSync(projectPath(path), 'utf8');
const MANUAL = read('test/libc/manual-contents.txt').replace(/#.*/, '').trim().split(/\s+/);
const LINKER_SYMBOLS = ['end', 'etext', 'edata'];
const programs = programsIn('libc', { recursive: true });

/** Macros and functions that headers define, and labels in the start-up code. */
function runtimeNames() {
  const texts = (folder) =>
    readdirSync(projectPath(folder))
      .filter((name) => name.includes('.'))
      .map((name) => read(`${folder}/${name}`));
  const inHeaders = texts('guest/include')
    .join('\n')
    .matchAll(/^(?:#define (\w+)|(?:\w+ \*?)?(\w+)\(.*\)$)/gm);
  const inAssembly = texts('guest/lib')
    .join('\n')
    .matchAll(/^_(\w+):/gm);
  return [...inHeaders, ...inAssembly].map((match) => match[1] ?? match[2]);
}

it('has every name in the manual', () => {
  const variables = allVariables().map(({ symbol }) => symbol.slice(1));
  const provided = new Set([
    ...ROUTINES.map(({ name }) => name),
    ...variables,
    ...runtimeNames(),
    ...LINKER_SYMBOLS,
  ]);
  expect(MANUAL.filter((name) => !provided.has(name))).toEqual([]);
});

it('names each of them in a test program', () => {
  const words = new Set(
    [...programs, 'toolchain/language'].flatMap((name) => read(`fixtures/${name}.c`).match(/\w+/g)),
  );
  expect(MANUAL.filter((name) => !words.has(name))).toEqual([]);
});

it('runs every routine from C', async () => {
  const called = new Set();
  for (const name of programs.filter((name) => !/shell|misuse/.test(name))) {
    for (const event of (await runFixture(name, { trace: true })).trace) called.add(event.name);
  }
  expect(ROUTINES.map(({ name }) => name).filter((name) => !called.has(name))).toEqual([]);
});

it('keeps every number that has been given out, and gives none twice', () => {
  const declared = [
    ...ROUTINES.map(({ name, number }) => `routine ${number} ${name}`),
    ...allVariables().map(({ symbol, number }) => `variable ${number} ${symbol}`),
  ];
  expect(declared.toSorted()).toEqual(read('test/libc/numbers.txt').trim().split('\n').toSorted());
  const numbers = declared.map((line) => line.replace(/ \S+$/, ''));
  expect(numbers.filter((number, index) => numbers.indexOf(number) !== index)).toEqual([]);
});

it('lists in docs/c-library.md each variable that C can name', () => {
  const listed = /## Variables\n[^]*?\n## /
    .exec(read('docs/c-library.md'))[0]
    .match(/`.*?`/g)
    .join()
    .match(/\w+/g);
  const functions = ['fork', '_cleanup'];
  const names = allVariables().flatMap(({ symbol }) => /^_(.*)/.exec(symbol)?.[1] ?? []);
  expect(names.filter((name) => ![...listed, ...functions].includes(name))).toEqual([]);
});

it('is described by docs/c-library.md as it is', () => {
  const args = ['--import', 'tsx', 'scripts/library-docs.ts', '--check'];
  expect(spawnSync(process.execPath, args, { cwd: projectPath(''), encoding: 'utf8' })).toMatchObject({
    status: 0,
    stderr: '',
  });
});
