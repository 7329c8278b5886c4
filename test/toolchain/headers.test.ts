// Our headers against IBM's: the names are taken from the media, and each compiler prints what they are worth.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { buildTextWithXenix, withSystem } from '../libc/programs.js';
import { projectPath } from '../support/cli.js';
import { describeWithCommand, describeWithMedia, releaseRoot } from '../support/needs.js';
import { buildText } from './build.js';

const headersIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /^(sys\/)?[^/]+\.h$/.test(name),
  );
const OURS = headersIn(projectPath('guest/include')).filter((name) => name !== 'regexp.h');

/** What describes the kernel's memory, or a machine without one. docs/cc.md says that these are left out. */
const LEFT_OUT =
  'execargs stand buf callo conf iobuf machdep map mmu mount proc reg relsym86 sites space sysinfo systm text tty user var';
const KERNEL_NAMES = {
  'sys/param.h':
    /^(P[A-Z]{3,5}|PS_\w+|NIOSTAT|MINBUF|KSSIZE|NUSEGS|SELSZ|OFFUSRPG|MAXPAGES|SPL0MASK|URSBC|SHWDSZ|LDTSZ)$/,
  'sys/inode.h': /^(NSADDR|NFADDR|PIPSIZ|IFI[RW]|IFXXX|iisem|iisd|inode)$/,
  'sys/ioctl.h': /^VPM/,
  'sys/locking.h': /^(LROLOCK|locklist)$/,
  'a.out.h': /^[HS]_/,
  'sys/a.out.h': /^[HS]_/,
  'ar.h': /^ARHPAD$/,
};
/** IBM's headers include none of those that they need. */
const NEEDS = {
  'mnttab.h': ['stdio.h', 'sys/types.h'],
  'dumprestor.h': ['sys/param.h', 'sys/ino.h'],
  'curses.h': [],
  'sys/types.h': [],
  'sys/param.h': ['sys/param.h', 'sys/ino.h'],
};

function programFor(header) {
  const text = readFileSync(`${releaseRoot('ibm-1.0')}/usr/include/${header}`, 'latin1').replace(
    /\/\*[^]*?\*\//g,
    '',
  );
  const wanted = (pattern) =>
    Array.from(text.matchAll(pattern), ([, name]) => name).filter(
      (name) => !KERNEL_NAMES[header]?.test(name),
    );
  const numbers = wanted(/^#\s*define\s+(\w+)[ \t]+(?:[-(]*(?:\d|[A-Z]\w*\s*[|+*/-]|t?[A-Z]*IOC|'|int\)))/gm);
  const values = [...numbers, ...wanted(/\bstruct\s+(\w+)\s*\{/g).map((tag) => `sizeof(struct ${tag})`)];
  const before = NEEDS[header] ?? ['sys/param.h'];
  const lines = [...new Set([...before, header])].map((name) => `#include <${name}>`);
  const shown = values.map((value) => `printf("${value} %ld\\n", (long)(${value}));`);
  return [...lines, 'main() {', ...shown, 'printf("end\\n"); }', ''].join('\n');
}

const outputOf = async (program) => (await withSystem({}, (system) => system.run(program))).stdout;

describeWithCommand('bcc')('the headers', () => {
  it.each(['xenix3', 'systemV'])('can all be included together, in either order, for %s', (version) => {
    const lines = OURS.filter((name) => !/ndir|varargs/.test(name)).map((name) => `#include <${name}>\n`);
    for (const order of [lines, lines.toReversed()]) {
      expect(buildText(`${order.join('')}main() {}\n`, { version }).warnings).toBe('');
    }
  });

  describeWithMedia("beside IBM's", () => {
    it('lack only those of the kernel', () => {
      const lacking = headersIn(`${releaseRoot('ibm-1.0')}/usr/include`).filter(
        (name) => !OURS.includes(name),
      );
      const names = lacking.map((name) => name.replace(/^sys\/|\.h$/g, ''));
      expect(names.toSorted()).toEqual([...LEFT_OUT.split(' '), 'regexp'].toSorted());
    });

    it('give each number and structure the same value and size', async () => {
      const shared = headersIn(`${releaseRoot('ibm-1.0')}/usr/include`).filter((name) => OURS.includes(name));
      let compared = 0;
      for (const header of shared.filter((name) => name !== 'math.h')) {
        const source = programFor(header);
        const real = await outputOf(await buildTextWithXenix(source));
        expect.soft(await outputOf(buildText(source).program), header).toBe(real);
        compared += real.split('\n').length - 2;
      }
      expect(compared).toBeGreaterThan(700);
    }, 120_000);
  });
});
