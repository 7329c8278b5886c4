import { readFileSync } from 'node:fs';
import { Script } from 'node:vm';
import { giveHeadStart } from '../cpu286/runtime/head-start.js';
import { CodeCaches } from './launcher/code-cache.js';
import { PROGRAM_RAN } from './launcher/events.js';
import { addressSpaceLimit } from './launcher/own-figures.js';

// Built as CommonJS. It runs the parts that scripts/bundle-parts.ts makes of the command, each from V8's
// code cache, which spares most of the time that compiling would take. A Node that finds no cache of its own
// makes one. A cache holds only the functions that have run, so it is made after a program has, and not
// after help or a mistake.

const PARTS = `${__dirname}/parts`;

/** Without caches xrun is only slower, so nothing that goes wrong with them may reach the user. */
function ifPossible<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const caches = process.env.NODE_DISABLE_COMPILE_CACHE ? undefined : ifPossible(() => new CodeCaches(PARTS));
const cacheWriters: (() => void)[] = [];
const offered = new Map<string, () => unknown>();
const known = new Map<string, unknown>();

function share(path: string, exports: () => unknown): void {
  offered.set(`shared:${path}`, exports);
}

function runPart(name: string): unknown {
  const filename = `${PARTS}/${name}.js`;
  const source = readFileSync(filename);
  const cachedData = caches?.read(name, source);
  const script = new Script(source.toString(), { filename, cachedData });
  if (!cachedData || script.cachedDataRejected || process.env.XRUN_WRITE_CODE_CACHE)
    cacheWriters.push(() => caches?.write(name, source, () => script.createCachedData()));
  const module = { exports: {} };
  script.runInThisContext()(load, module, share, __dirname);
  return module.exports;
}

type Precomputed = (number?: number) => Uint8Array<ArrayBuffer>;

function precomputed(name: string): Precomputed {
  const file = readFileSync(`${PARTS}/${name}.bin`);
  return (number = 0) => file.subarray(file.readUInt32LE(4 * number), file.readUInt32LE(4 * number + 4));
}

function find(id: string): unknown {
  if (id.startsWith('part:')) return runPart(id.slice('part:'.length));
  if (id.startsWith('bytes:')) return precomputed(id.slice('bytes:'.length));
  return offered.get(id)?.() ?? require(id);
}

function load(id: string): unknown {
  // The real one brings in Node's whole ES module loader.
  if (id === 'node:module') return { createRequire: () => require };
  if (!known.has(id)) known.set(id, find(id));
  return known.get(id);
}

// Its scratch memory takes gigabytes of address space, which under a limit the guests may need.
if (addressSpaceLimit() === undefined)
  known.set(
    'head start',
    ifPossible(() => giveHeadStart((load('bytes:dispatcherModule') as Precomputed)())),
  );
process.once(PROGRAM_RAN, () => cacheWriters.forEach(ifPossible));
runPart('main');
