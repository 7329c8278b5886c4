import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join, relative } from 'node:path';
import { expect } from 'vitest';
import { bundleInParts } from '../../scripts/bundle-parts.js';
import { scratchFolder } from '../support/cli.js';
import { itNeeding } from '../support/needs.js';

const SHAPE = 'export class Shape { mark = "the one class"; }\nexport const make = () => new Shape();';

const itOnOneDrive = itNeeding(
  "a temporary folder on the checkout's drive",
  !isAbsolute(relative('.', tmpdir())),
);

async function bundle(sources, { deferred = [], copied = [], precomputed = [] } = {}) {
  const folder = scratchFolder();
  const at = (name) => relative('.', join(folder, `${name}.ts`)).replaceAll('\\', '/');
  for (const [name, text] of Object.entries(sources)) writeFileSync(at(name), text);
  const parts = join(folder, 'parts');
  await bundleInParts(
    at('entry'),
    parts,
    {
      deferred: { later: deferred.map(at) },
      copied: copied.map(at),
      precomputed: Object.fromEntries(precomputed.map((name) => [at(name), 1])),
    },
    { bundle: true, format: 'cjs', logLevel: 'silent', supported: { 'dynamic-import': false } },
  );
  return readdirSync(parts).filter((name) =>
    readFileSync(join(parts, name), 'utf8').includes('the one class'),
  );
}

itOnOneDrive('leaves a deferred module out of the main part', async () => {
  const sources = { entry: 'import { make } from "./shape.js"; make();', shape: SHAPE };
  expect(await bundle(sources, { deferred: ['shape'] })).toEqual(['later.js']);
});

itOnOneDrive('refuses to stand in for a class, or to copy one', async () => {
  const sources = { entry: 'import { Shape } from "./shape.js"; new Shape();', shape: SHAPE };
  await expect(bundle(sources, { deferred: ['shape'] })).rejects.toThrow('only plain functions');
  await expect(bundle(sources, { copied: ['shape'] })).rejects.toThrow('has a class or state');
});

itOnOneDrive('holds a module once, though two lazy parts import it', async () => {
  const user = 'import { make } from "./shape.js"; export const made = make();';
  const sources = { entry: 'import("./one.js"); import("./two.js");', one: user, two: user, shape: SHAPE };
  expect(await bundle(sources)).toEqual(['common-shape.js']);
});

itOnOneDrive(
  'leaves out what only a precomputed module needs, and refuses one that gives no bytes',
  async () => {
    const entry = 'import { table } from "./table.js"; table();';
    const table = (result) =>
      `import { make } from "./shape.js"; export const table = () => (make(), ${result});`;
    const options = { precomputed: ['table'] };
    expect(await bundle({ entry, table: table('new Uint8Array(1)'), shape: SHAPE }, options)).toEqual([]);
    await expect(bundle({ entry, table: table('1'), shape: SHAPE }, options)).rejects.toThrow(
      'cannot be precomputed',
    );
  },
);
