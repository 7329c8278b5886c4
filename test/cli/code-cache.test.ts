import fs from 'node:fs';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder } from '../support/cli.js';
import { describeNeeding, describeOnPosix } from '../support/needs.js';
import { BOX } from './support.js';

const OTHER_USER = 54321;

/** Runs the launcher, and prints whether V8 was given a cache and took it. */
const SPY = `
  const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      if (options.filename.endsWith('main.js')) console.log(options.cachedData && !this.cachedDataRejected ? 'cached' : 'compiled');
    }
  };
  require('./dist/xrun.cjs');`;

/** A copy of the command as it is packed, with no caches. */
function install() {
  const folder = scratchFolder();
  const parts = join(folder, 'dist/parts');
  const home = join(folder, 'home');
  fs.mkdirSync(home);
  fs.cpSync(projectPath('dist/parts'), parts, {
    recursive: true,
    filter: (path) => !path.endsWith('.cache'),
  });
  for (const name of ['dist/xrun.cjs', 'package.json'])
    fs.copyFileSync(projectPath(name), join(folder, name));
  fs.cpSync(projectPath('guest'), join(folder, 'guest'), { recursive: true });
  fs.copyFileSync(BOX, join(folder, 'box'));
  fs.writeFileSync(join(folder, 'spy.cjs'), SPY);

  const args = ['spy.cjs', './box', 'exit', '7'];
  const options = (env) => ({
    cwd: folder,
    encoding: 'latin1',
    env: { ...process.env, XRUN_ROOT: '', XDG_CACHE_HOME: home, LOCALAPPDATA: home, ...env },
  });
  const cachesIn = (where, part = 'main') =>
    (fs.existsSync(where) ? fs.readdirSync(where) : [])
      .filter((name) => name.startsWith(`${part}.`) && name.endsWith('.cache'))
      .map((name) => join(where, name));
  return {
    parts,
    home,
    cachesIn,
    start: () => spawn(process.execPath, args, { ...options(), stdio: 'ignore' }),
    refuse: () => spawnSync(process.execPath, ['spy.cjs', './missing'], options()).status,
    run: ({ flags = [], env = {} } = {}) => {
      const ended = spawnSync(process.execPath, [...flags, ...args], options(env));
      expect(ended).toMatchObject({ status: 7, stderr: '' });
      return ended.stdout.trim();
    },
  };
}

it('is made by the first run of a program, and then left alone', () => {
  const { run, refuse, cachesIn, parts } = install();
  expect([refuse(), cachesIn(parts)]).toEqual([127, []]);
  expect(run()).toBe('compiled');
  const [path] = cachesIn(parts);
  const made = fs.statSync(path).mtimeMs;
  expect([run(), fs.statSync(path).mtimeMs]).toEqual(['cached', made]);
});

it('is not shared with other flags, even under their name', () => {
  const { run, cachesIn, parts } = install();
  run();
  const [plain] = cachesIn(parts);
  // V8 itself would take this cache, as the flag is Node's.
  const flagged = { flags: ['--no-deprecation'] };
  expect([run(flagged), run(flagged), run()]).toEqual(['compiled', 'cached', 'cached']);
  for (const path of cachesIn(parts)) if (path !== plain) fs.copyFileSync(plain, path);
  expect([run(flagged), run({ env: { NODE_OPTIONS: '--no-deprecation' } })]).toEqual([
    'compiled',
    'compiled',
  ]);
});

it('is not used for another source of the same length', () => {
  const { run, parts } = install();
  run();
  const main = join(parts, 'main.js');
  fs.writeFileSync(main, fs.readFileSync(main, 'utf8').replace('internal error', 'INTERNAL ERROR'));
  expect([run(), run()]).toEqual(['compiled', 'cached']);
});

it('is replaced when it is damaged', () => {
  const { run, cachesIn, parts } = install();
  run();
  const [path] = cachesIn(parts);
  const flipping = (where) => (bytes) => bytes.map((byte, at) => (at === where(bytes) ? byte ^ 4 : byte));
  const damages = [
    (bytes) => bytes.subarray(0, 0),
    (bytes) => bytes.subarray(0, bytes.length - 4096),
    (bytes) => bytes.fill(0, 100),
    flipping(() => 5000),
    flipping(({ length }) => length - 1),
  ];
  for (const damage of damages) {
    fs.writeFileSync(path, damage(fs.readFileSync(path)));
    expect(run()).toBe('compiled');
  }
  expect(run()).toBe('cached');
});

it('is left whole by several first runs at once', async () => {
  const { run, start, cachesIn, parts } = install();
  const endings = await Promise.all([1, 2, 3, 4].map(() => once(start(), 'exit')));
  expect(endings.map(([status]) => status)).toEqual([7, 7, 7, 7]);
  expect([cachesIn(parts).length, run()]).toEqual([1, 'cached']);
});

it("goes to the user's folder when it cannot be kept in the package, or is done without", () => {
  const { run, cachesIn, parts, home } = install();
  run();
  const [path] = cachesIn(parts);
  fs.rmSync(path);
  fs.mkdirSync(path);
  fs.writeFileSync(join(home, 'xrun'), 'in the way');
  expect([run(), run()]).toEqual(['compiled', 'compiled']);
  fs.rmSync(join(home, 'xrun'));
  expect([run(), run()]).toEqual(['compiled', 'cached']);
  expect([cachesIn(parts), cachesIn(join(home, 'xrun')).length]).toEqual([[path], 1]);
});

it('displaces the oldest of many', () => {
  const { run, cachesIn, parts } = install();
  for (let age = 1; age <= 20; age++) {
    fs.writeFileSync(join(parts, `main.${age}.cache`), '');
    fs.utimesSync(join(parts, `main.${age}.cache`), 1000 - age, 1000 - age);
  }
  expect([run(), run(), cachesIn(parts).length]).toEqual(['compiled', 'cached', 8]);
});

it('is not made under NODE_DISABLE_COMPILE_CACHE', () => {
  const { run, cachesIn, parts } = install();
  expect([run({ env: { NODE_DISABLE_COMPILE_CACHE: '1' } }), cachesIn(parts)]).toEqual(['compiled', []]);
});

describeOnPosix('among other users', () => {
  it('is not used if they can write it', () => {
    const { run, cachesIn, parts } = install();
    run();
    fs.chmodSync(cachesIn(parts)[0], 0o666);
    expect([run(), run()]).toEqual(['compiled', 'cached']);
  });
});

describeNeeding('the super-user', process.geteuid?.() === 0)('of another user', () => {
  it('is not used, and none is written in their folders', () => {
    const { run, cachesIn, parts, home } = install();
    run();
    const [path] = cachesIn(parts);
    for (const theirs of [path, parts, home]) fs.chownSync(theirs, OTHER_USER, OTHER_USER);
    expect([run(), run()]).toEqual(['compiled', 'compiled']);
    expect([fs.statSync(path).uid, fs.readdirSync(home)]).toEqual([OTHER_USER, []]);
  });
});
