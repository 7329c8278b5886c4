import fs from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createSystem } from 'xrun';
import { describeEachToolset, folderWith, treeOf } from '../support/host-tree.js';
import { onWindows } from '../support/needs.js';

const LONG = [
  'sales-report-2024-01.txt',
  'sales-report-2024-02.txt',
  'sales-report-2',
  'räksmörgåsar-på-bordet',
];
const NAMES = [...LONG, 'a', 'b', 'link', 'linked', 'deep', 'new'];
const FOLDERS = ['', 'data/', 'data/deep/', 'top/', 'fixed/', 'plain/'];
/** By the guest's path to each. All but the first are also reached through the first. */
const MOUNTED = { '/w/': '', '/u/': 'data/', '/u2/': 'data/deep/', '/ro/': 'fixed/', '/': 'top/' };
const WAYS = [...FOLDERS.map((folder) => `/w/${folder}`), '/u/', '/u2/', '/ro/', '/w/linked/', '/u/deep/'];

const guestPath = fc.oneof(
  {
    weight: 5,
    arbitrary: fc.tuple(fc.constantFrom(...WAYS), fc.constantFrom(...NAMES)).map((parts) => parts.join('')),
  },
  { weight: 1, arbitrary: fc.constantFrom('/a', '/link', ...LONG.slice(0, 2).map((name) => `/${name}`)) },
  { weight: 2, arbitrary: fc.constantFrom(...WAYS.map((way) => way.slice(0, -1))) },
);
const command = fc.oneof(
  { weight: 4, arbitrary: fc.tuple(fc.constantFrom('cp', 'mv', 'mv', 'ln'), guestPath, guestPath) },
  { weight: 1, arbitrary: fc.tuple(fc.constant('rm'), fc.constantFrom('-f', '-rf'), guestPath) },
);

function startingTree() {
  const paths = FOLDERS.flatMap((folder) => [...LONG.slice(0, 2), 'a'].map((name) => folder + name));
  return {
    ...Object.fromEntries(
      [...paths, `plain/${LONG[2]}`, `data/${LONG[3]}`].map((path, index) => [path, `contents ${index}`]),
    ),
    link: '-> data/a',
    linked: '-> plain',
    'top/link': '-> a',
    'plain/linked': '-> ../data',
    'plain/link': `-> ../${LONG[0]}`,
    'data/deep/link': '-> nowhere',
  };
}

function hostPath(folder, path) {
  const [guest, host] = Object.entries(MOUNTED).find(([top]) => `${path}/`.startsWith(top));
  return join(folder, host, path.slice(guest.length));
}

const resolved = (path) => (fs.existsSync(path) ? fs.realpathSync(path) : undefined);

/** The contents that a command asks to be rid of: what rm names, short of links, or what a target held. */
function forfeited(folder, before, [name, first, last]) {
  const path = hostPath(folder, last);
  if (name === 'rm') {
    const top = resolved(dirname(path)) && join(resolved(dirname(path)), basename(path));
    const isBelow = (file) => top && (join(folder, file) + sep).startsWith(top + sep);
    return Object.keys(before)
      .filter(isBelow)
      .map((file) => before[file]);
  }
  const isFolder = fs.statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const [source, target] = [hostPath(folder, first), isFolder ? join(path, basename(first)) : path].map(
    resolved,
  );
  const contentsAt = (file) => file && before[relative(folder, file).replaceAll(sep, '/')];
  return contentsAt(source) === undefined || contentsAt(source) === contentsAt(target)
    ? []
    : [contentsAt(target)];
}

const contentsOf = (tree) => Object.values(tree).filter((contents) => !contents.startsWith('-> '));
const readOnlyPart = (tree) => Object.entries(tree).filter(([path]) => path.startsWith('fixed/'));

async function runOnce(roots, folder, [name, ...args]) {
  const mounts = Object.entries(MOUNTED)
    .filter(([guest, host]) => guest !== '/' && fs.existsSync(join(folder, host)))
    .map(([guest, host]) => ({ guest, host: join(folder, host), readOnly: guest === '/ro/' }));
  const system = await createSystem({ roots: [...roots, join(folder, 'top')], mounts });
  try {
    return await system.run(`/bin/${name}`, { args, timeout: 60_000 });
  } finally {
    await system.close();
  }
}

describe('random cp, mv, ln and rm commands', () =>
  describeEachToolset('lose only what they ask to', (roots) => {
    it('over long names, links and nested mounts', async () => {
      let changes = 0;
      const property = fc.asyncProperty(
        fc.array(command, { minLength: 1, maxLength: 12, size: 'max' }),
        async (commands) => {
          const folder = folderWith(startingTree());
          for (const words of commands) {
            const before = treeOf(folder);
            const mayGo = forfeited(folder, before, words);
            await runOnce(roots, folder, words);
            const after = treeOf(folder);
            const gone = contentsOf(before).filter((contents) => !contentsOf(after).includes(contents));
            expect(gone.filter((contents) => !mayGo.includes(contents))).toEqual([]);
            expect(readOnlyPart(after)).toEqual(readOnlyPart(before));
            expect(Object.keys(after).filter((path) => path.includes('~'))).toEqual([]);
            if (JSON.stringify(after) !== JSON.stringify(before)) changes++;
          }
        },
      );
      const numRuns = Number(process.env.XRUN_RUNS ?? (roots.length > 0 || onWindows ? 12 : 60));
      await fc.assert(property, { seed: 1984, numRuns });
      // Without links, more of the commands name nothing.
      expect(changes).toBeGreaterThan(onWindows ? numRuns / 2 : numRuns);
    });
  }));
