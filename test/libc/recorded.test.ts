// Each NAME.out is what NAME.c printed when IBM PC XENIX's own cc and libraries built it.
// With XENIX_MEDIA set, `npx vitest run test/libc/recorded.test.ts -u` records them again.
import { describe, expect, it } from 'vitest';
import { describeWithMedia } from '../support/needs.js';
import { buildWithXenix, fixture, fixturePath, programsIn, runFixture } from './programs.js';

const programs = ['toolchain/language', 'toolchain/dialect', ...programsIn('libc')];

describeWithMedia("built by XENIX's cc", () => {
  it.each(programs)('%s prints what is recorded', async (name) => {
    const { report } = await runFixture(name, { program: await buildWithXenix(name) });
    await expect(report).toMatchFileSnapshot(fixturePath(`${name}.out`));
  });
});

describe('built by xtool cc', () => {
  it.each(programs)("%s prints what XENIX's build did", async (name) => {
    expect((await runFixture(name)).report).toBe(fixture(`${name}.out`).toString());
  });
});
