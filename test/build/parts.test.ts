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

async function bundle(sources, { deferred = [], copied = [] } = {}) {
  const folder = scratchFolder();
  const at = (name) => relative('.', join(folder, `${name}.ts`)).replaceAll('\\', '/');
  for (const [name, text] of Object.entries(sources)) writeFileSync(at(name), text);
  const parts = join(folder, 'parts');
  await bundleInParts(
    at('entry'),
    parts,
    { deferred: { later: deferred.map(at) }, copied: copied.map(at) },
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
