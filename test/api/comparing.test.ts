import { deepStrictEqual, notDeepStrictEqual } from 'node:assert';
import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { O_RDONLY } from 'xrun';
import { boot } from './support.js';

/** `make` gives an object for each of `variants`, the same for the same one. */
async function expectToldApart(variants, make) {
  const made = [];
  for (const variant of variants) {
    const [one, twin] = [await make(variant), await make(variant)];
    expect(one).toStrictEqual(twin);
    deepStrictEqual(one, twin);
    for (const other of made) {
      expect(one).not.toEqual(other);
      expect(one).not.toStrictEqual(other);
      notDeepStrictEqual(one, other);
      expect(JSON.stringify(one)).not.toBe(JSON.stringify(other));
      expect(inspect(one)).not.toBe(inspect(other));
    }
    made.push(one);
  }
}

const fixed = (options) => boot({ deterministic: true, ...options });
const opening = async (files) => (await fixed({ files })).process({ uid: 1 }).open('/file', O_RDONLY);

describe('what the API gives', () => {
  it('tells outcomes apart by their result', async () => {
    await expectToldApart([{}, { '/file': '' }, { '/file': { mode: 0 } }], opening);
    await expectToldApart(['one', 'two'], async (text) => {
      const process = (await fixed({ files: { '/file': text } })).process();
      return process.read((await process.open('/file', O_RDONLY)).value, 3);
    });
    await expectToldApart(['SIGINT', 'SIGTERM', 0], async (signal) => {
      const system = await fixed();
      const sleeper = system.process();
      const pause = await sleeper.pause();
      await system.process().kill(sleeper.pid, signal);
      return pause;
    });
  });

  it('has the result in a snapshot and in JSON', async () => {
    expect(await opening({})).toMatchInlineSnapshot(`
      Outcome {
        "call": "open("/file", O_RDONLY)",
        "errno": "ENOENT",
        "state": "failed",
      }
    `);
    expect(JSON.parse(JSON.stringify(await (await fixed()).process().fork()))).toEqual({
      call: 'fork()',
      state: 'returned',
      value: { pid: 101, isAlive: true, caught: [] },
    });
  });

  it('tells processes apart', () =>
    expectToldApart(['default', 'ignore', 'catch'], async (action) => {
      const process = (await fixed()).process();
      await process.signal('SIGINT', action);
      await process.kill(process.pid, 'SIGINT');
      return process;
    }));

  it('tells terminals apart', () =>
    expectToldApart(['', 'a', 'a\n'], async (text) => {
      const system = await fixed();
      const terminal = system.terminal();
      await system.process({ terminal }).write(1, text);
      return terminal;
    }));

  it('tells files and systems apart', async () => {
    const trees = [{}, { '/a/b': 'one' }, { '/a/b': 'two' }, { '/a/b': { content: 'one', mode: 0o600 } }];
    await expectToldApart(trees, (files) => fixed({ files }));
    await expectToldApart(trees, async (files) => (await fixed({ files })).files);
  });
});

describe('the matchers', () => {
  it('take several errnos', async () => {
    const missing = await opening({});
    expect(missing).toFailWith('EACCES', 'ENOENT');
    expect(missing).toFailWith(['ENOENT', 'EPERM']);
    expect(() => expect(missing).toFailWith('EACCES', 'EPERM')).toThrow('to fail with EACCES or EPERM');
    expect(() => expect(missing).toFailWith('ENOENT', 'EACCESS')).toThrow('no error called EACCESS');
    expect(() => expect(missing).not.toFailWith()).toThrow('at least one errno');
  });

  it('show modes in octal', async () => {
    const process = (await fixed({ files: { '/file': '' } })).process();
    const [status, mask] = [await process.stat('/file'), await process.umask(0)];
    expect(() => expect(status).toSucceedWith({ mode: 0o100600 })).toThrow(/mode: 0100644,.*"mode": 0100600/);
    expect(() => expect(mask).toSucceedWith(0o77)).toThrow('returned 022; expected it to return 077');
  });
});
