import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

// Built as CommonJS. It runs the parts that scripts/bundle-parts.ts makes of the command, each from V8's
// code cache, which spares most of the time that compiling would take. A Node other than the one that
// built a cache ignores it.

const offered = new Map<string, () => unknown>();
const known = new Map<string, unknown>();

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

function share(path: string, exports: () => unknown): void {
  offered.set(`shared:${path}`, exports);
}

function runPart(name: string): unknown {
  const filename = `${__dirname}/parts/${name}.js`;
  const cachePath = `${filename}.cache`;
  const script = new Script(readFileSync(filename, 'utf8'), { filename, cachedData: readCache(cachePath) });
  if (process.env.XRUN_WRITE_CODE_CACHE)
    process.on('exit', () => writeFileSync(cachePath, script.createCachedData()));
  const module = { exports: {} };
  script.runInThisContext()(load, module, share, __dirname);
  return module.exports;
}

function find(id: string): unknown {
  if (id.startsWith('part:')) return runPart(id.slice('part:'.length));
  return offered.get(id)?.() ?? require(id);
}

function load(id: string): unknown {
  // The real one brings in Node's whole ES module loader.
  if (id === 'node:module') return { createRequire: () => require };
  if (!known.has(id)) known.set(id, find(id));
  return known.get(id);
}

runPart('main');
