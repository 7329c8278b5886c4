import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { createSystem } from '../../src/index.js';
import { describeWithMedia, releaseRoot } from '../support/needs.js';

const SOURCE = `int total;
inner(n, p) int *p; { int i; for (i = 0; i < n; i++) total += *p; return total; }
outer(n, p) int *p; { return inner(n + 1, p); }
main(argc) { int i; for (i = 0; i < 30; i++) outer(4000, argc > 1 ? (int *)0xff00 : &argc); exit(0); }
`;

describeWithMedia("IBM XENIX 1.0's own tools", () => {
  let root, system;
  const shell = async (script, input = '') =>
    (await system.run('/bin/sh', { args: ['-c', script], input, cwd: '/tmp', timeout: 100_000 })).stdout;

  beforeAll(async () => {
    root = mkdtempSync(join(tmpdir(), 'xr'));
    cpSync(releaseRoot('ibm-1.0'), root, { recursive: true });
    system = await createSystem({
      roots: [root],
      deterministic: true,
      core: true,
      files: { '/tmp/t.c': SOURCE },
    });
    await shell('cc -o t t.c && cc -p -o profiled t.c');
  });

  afterAll(async () => {
    await system.close();
    rmSync(root, { recursive: true });
  });

  it('adb sets a breakpoint, steps, prints a backtrace and lets the program end', async () => {
    const said = await shell('adb t', 'inner:br\n:r\n:s\n:s\n:s\n$c\ninner:dl\n:co\n');
    expect(said).toMatch(/breakpoint\s+_inner:/);
    expect(said).toMatch(/stopped\s+at\s+_inner\+3\.:/);
    expect(said).toMatch(/_inner\(4001\..*from _outer.*\n_outer\(4000\..*from _main.*\n_main\(1\./);
    expect(said).toContain('process terminated');
  });

  it('adb reads a core file', async () => {
    const said = await shell('./t fault; adb t core', '$c\n$r\n');
    expect(said).toMatch(/_inner\(4001\., -256\.\).*\n_outer\(4000\., -256\.\).*\n_main\(2\./);
    expect(said).toMatch(/_inner\+\d+\.:\s+mov\s+ax,\[bx\]/);
  });

  it('prof finds the time and the calls of a program built with cc -p', async () => {
    const [, percent, calls] = /_inner +([\d.]+) +[\d.]+ +(\d+)/.exec(
      await shell('./profiled; prof profiled'),
    );
    expect(Number(percent)).toBeGreaterThan(95);
    expect(calls).toBe('30');
  });

  it('acctcom reads the records', async () => {
    const said = await shell('>log; /etc/accton log; ./t; sleep 5; /etc/accton; acctcom <log');
    const [, real, cpu] = /^t +root +\? +[\d:]+ [\d:]+ +([\d.]+) +([\d.]+)/m.exec(said).map(Number);
    expect(cpu).toBeGreaterThan(0.5);
    expect(real).toBeCloseTo(cpu, 0);
    expect(said).toMatch(/^sleep +root .* 5\.0\d +0\.0\d/m);
    expect(said).toMatch(/^#accton/m);
  });
});
