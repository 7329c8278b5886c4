import { readFileSync, writeFileSync } from 'node:fs';
import { Script } from 'node:vm';

// Built as CommonJS. It runs the real command from V8's code cache, which spares most of the time that
// compiling it would take. A Node other than the one that built the cache ignores it.
const filename = `${__dirname}/xrun-main.cjs`;
const cachePath = `${__dirname}/xrun-main.cache`;

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cachePath);
  } catch {
    return undefined;
  }
}

const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData: readCache() });
if (process.env.XRUN_WRITE_CODE_CACHE)
  process.on('exit', () => writeFileSync(cachePath, script.createCachedData()));
script.runInThisContext()(require, filename);
