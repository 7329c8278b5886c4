import fc from 'fast-check';
import { it } from 'vitest';
import { createUnionStore } from '../../src/vfs/stores/union/union-store.js';
import { countsSubdirectories } from '../support/host-abilities.js';
import { onWindows } from '../support/needs.js';
import { apply, emptyModel, expectSame, steps } from './model.js';
import { folderStore, folderWith, memoryStore, newContext, savedStore, STORES, tree } from './support.js';

/** Each call on a file takes many times as long on Windows. */
const RUNS = { seed: 1984, numRuns: onWindows ? 5 : 25 };

it.each(Object.entries(STORES))('random steps leave the %s store like a plain model', (kind, makeStore) => {
  const directoryLinks = kind === 'folder' ? countsSubdirectories : kind !== 'union';
  const property = fc.property(steps, (sequence) => {
    const [store, model] = [makeStore(), emptyModel()];
    sequence.forEach((step, index) => {
      apply(store, model, step);
      if (index % 8 === 0) expectSame(store, model, { directoryLinks });
    });
    expectSame(store, model, { directoryLinks });
  });
  fc.assert(property, RUNS);
});

it('random steps work across a scratch layer and a folder', () => {
  const property = fc.property(steps, (sequence) => {
    const context = newContext();
    const scratch = memoryStore({ lower: [tree({ a: {}, c: {} })] }, context);
    const store = createUnionStore(context, [scratch, folderStore(folderWith('b', 'c'), {}, context)]);
    const model = emptyModel();
    // A directory that leaves the scratch layer is copied, which parts its files from their links outside it.
    for (const step of sequence) if (step.action !== 'link') apply(store, model, step);
    expectSame(store, model, { directoryLinks: false });
  });
  fc.assert(property, RUNS);
});

it('a saved store comes back the same, however often it is closed', () => {
  const property = fc.property(steps, (sequence) => {
    const [path, shared] = [folderWith(), tree('twice', { links: 2 })];
    const lower = [tree({ a: { one: shared, d: { f: 'deep' } }, b: { two: shared }, c: {} })];
    const [model, twice] = [emptyModel(), { text: 'twice' }];
    model
      .get('a')
      .set('one', twice)
      .set('d', new Map([['f', { text: 'deep' }]]));
    model.get('b').set('two', twice);
    let store = savedStore(path, lower);
    sequence.forEach((step, index) => {
      apply(store, model, step);
      if (index % 7 !== 6) return;
      store.close();
      store = savedStore(path, lower);
    });
    expectSame(store, model);
    store.close();
  });
  fc.assert(property, RUNS);
});
