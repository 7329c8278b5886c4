import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { bundleInParts } from '../../scripts/bundle-parts.js';
import { scratchFolder } from '../support/cli.js';

const SHAPE = 'export class Shape { mark = "the one class"; }\nexport const make = () => new Shape();';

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

it('leaves a deferred module out of the main part', async () => {
  const sources = { entry: 'import { make } from "./shape.js"; make();', shape: SHAPE };
  expect(await bundle(sources, { deferred: ['shape'] })).toEqual(['later.js']);
});

it('refuses to stand in for a class, or to copy one', async () => {
  const sources = { entry: 'import { Shape } from "./shape.js"; new Shape();', shape: SHAPE };
  await expect(bundle(sources, { deferred: ['shape'] })).rejects.toThrow('only plain functions');
  await expect(bundle(sources, { copied: ['shape'] })).rejects.toThrow('has a class or state');
});

it('holds a module once, though two lazy parts import it', async () => {
  const user = 'import { make } from "./shape.js"; export const made = make();';
  const sources = { entry: 'import("./one.js"); import("./two.js");', one: user, two: user, shape: SHAPE };
  expect(await bundle(sources)).toEqual(['common-shape.js']);
});
