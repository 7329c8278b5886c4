import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { readHeader } from '../../src/loader/header.js';
import { withSystem } from '../libc/programs.js';
import { scratchFolder, xtool } from '../support/cli.js';
import { describeWithCommand } from '../support/needs.js';

const EMPTY = { 'p.c': 'main() { return 0; }\n' };

function project(files) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const read = (name) => readFileSync(join(cwd, name));
  return {
    cwd,
    read,
    cc: (line, options) => xtool(['cc', ...line.split(' ').filter(Boolean)], { cwd, ...options }),
    output: async (name) => (await withSystem({}, (system) => system.run(read(name)))).stdout,
  };
}

it('says what to install when bcc is missing', () => {
  const { status, stderr } = project(EMPTY).cc('p.c', { env: { PATH: '/nowhere' } });
  expect([status, stderr]).toEqual([2, expect.stringContaining('apt-get install bcc bin86')]);
});

it.each([
  ['', 'name a file to compile'],
  ['absent.c', 'absent.c: no such file'],
  ['-Ml p.c', 'only the small model'],
  ['-Z p.c', 'unknown option -Z'],
  ['-F zz p.c', 'hexadecimal'],
  ['p.c -o', '-o needs a value'],
])('refuses "%s"', (line, message) => {
  expect(project(EMPTY).cc(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

describeWithCommand('bcc')('xtool cc', () => {
  it('compiles apart, and links objects, archives and sources', async () => {
    const { cc, cwd, output } = project({
      'inc/two.h': '#define TWO 2\n',
      'main.c':
        '#include <two.h>\nint errno; main() { close(99); printf("%d %d %d %d", one(), TWO, THREE, errno); }\n',
      'one.c': 'one() { return strlen("four") - abs(0); }\n',
      'own.c': 'abs(n) { return 3; }\n',
    });
    expect(cc('-c -O one.c')).toMatchObject({ status: 0, stderr: '' });
    spawnSync('ar86', ['rc', 'libone.a', 'one.o'], { cwd });
    expect(cc('-i -O -Iinc -D THREE=3 -o p main.c own.c -L. -lone -lm -lx')).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(await output('p')).toBe('1 2 3 9');
  });

  it('marks the program as asked, and the headers follow', async () => {
    const { cc, read, output } = project({
      'p.c': '#include <sys/utsname.h>\nmain() { printf("%d", sizeof(struct utsname)); }\n',
    });
    cc('p.c');
    cc('--advisory-locks -s -F 3000 -o v p.c');
    expect(readHeader(read('a.out'))).toMatchObject({ version: 'xenix3', flags: 0x880f, stackSize: 0x2000 });
    expect(readHeader(read('v'))).toMatchObject({
      version: 'systemV',
      flags: 0xd80f,
      stackSize: 0x3000,
      symbols: { size: 0 },
    });
    expect([await output('a.out'), await output('v')]).toEqual(['44', '68']);
  });

  it("replaces a macro's parameters in strings unless told not to", () => {
    const { cc } = project({ 'p.c': '#define SAY(x) "x"\nSAY(word)\n' });
    expect(cc('-E p.c').stdout).toContain('"word"');
    expect(cc('-E --ansi p.c').stdout).toContain('"x"');
  });

  it("takes a line with only #, and a variable of the program's that has the name of one of the library's", async () => {
    const { cc, output } = project({
      'sub/size.h': '#define SIZE 600\n',
      'sub/p.c':
        '#\n#include "size.h"\nchar UP[SIZE]; main() { tgoto("", 0, 0); printf("%s:%d %d", __FILE__, __LINE__, strlen(memset(UP, 1, SIZE - 1))); }\n',
    });
    expect(cc('sub/p.c')).toMatchObject({ status: 0, stderr: '' });
    expect(await output('a.out')).toBe('sub/p.c:3 599');
  });

  it.each([
    ['long day = 24 * 60 * 60 * 2;', 'printf("%ld", day);', '172800', '86400 overflows an int'],
    [
      'long bit() { return 1 << 20; }',
      'printf("%ld %d", bit(), (int)bit());',
      '1048576 0',
      '1048576 overflows',
    ],
    ['double sum = 30000 + 30000;', 'printf("%g", sum);', '60000', '60000 overflows'],
    ['up(n) { return n << 16; }', '', '', 'a shift by 16'],
    [
      'f(n) long n; { switch (n) { case 1L: return 5; } return 0; }',
      'printf("%d", f(65537));',
      '5',
      'low 16 bits',
    ],
    ['f(n) { n =- 1; return n; }', 'printf("%d", f(5));', '-1', 'give --v7'],
    ['struct { unsigned a : 1; char b; } s;', '', '', 'closer to the bit-field'],
  ])('warns of %s', async (line, body, printed, warning) => {
    const { cc, output } = project({ 'p.c': `\n${line}\nmain() { ${body} }\n` });
    const { status, stderr } = cc('p.c');
    expect([status, await output('a.out')]).toEqual([0, printed]);
    expect(stderr).toMatch(new RegExp(`^p.c:2: warning: .*${warning}.*\n$`));
  });

  it('packs the initialisers of bit-fields', async () => {
    const { cc, output } = project({
      'p.c': `struct { unsigned : 16, a : 4, b : 4; int n; long wide : 20; } s[] = { 1, 18, 3, 70000, { 5 } };
        main() { printf("%x %d %ld %d %d", ((int *)s)[1], s->n, s->wide++, s[1].a, s[1].b); }\n`,
    });
    expect([cc('p.c').stderr, await output('a.out')]).toEqual(['', '21 3 70000 5 0']);
  });

  it("takes Version 7's old forms and names when told to", async () => {
    const { cc, output } = project({
      'p.c': `#include <strings.h>\nint n 6; char *t[] { "a/b/c" };
        main() { n =- 1; n =<< 2; n =| 1; printf("%d %s %s", n, index(*t, '/'), rindex(*t, '/')); }\n`,
    });
    expect(cc('p.c')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/p.c:2: error: .*give --v7/),
    });
    expect([cc('--v7 p.c').stderr, await output('a.out')]).toEqual(['', '21 /b/c /c']);
  });

  it('names the files in what the linker says, and says no more', () => {
    const { cc } = project({
      'p.c': 'twice() {} main() { printf(""); absent(); }\n',
      'q.c': 'twice() { absent(); } other() {} free() { strdup(""); }\n',
      'r.c': 'absent() {}\n',
    });
    expect(cc('p.c').stderr).toBe('xtool: cannot link:\nundefined symbol: absent, used in p.c\n');
    expect(cc('r.c').stderr).toBe('xtool: cannot link:\nno file defines main\n');
    expect(cc('p.c q.c r.c').stderr.split('\n')).toEqual([
      "warning: the library's strdup does not share a heap with the program's own free",
      'warning: twice is defined in p.c and again in q.c; the first is used',
      '',
    ]);
  });

  it('names each header that is missing, and the line that asks for it', () => {
    const { cc } = project({
      'p.c': '#include <one.h>\n#include "own.h"\n',
      'own.h': '\n\n# include "sys/two.h" /* a\nb */\n#include <stdio.h>\n#include <three.h>',
    });
    expect(cc('p.c').stderr.split('\n').slice(1, -1)).toEqual([
      'p.c:1: error: cannot find the header <one.h>',
      'own.h:3: error: cannot find the header "sys/two.h"',
      'own.h:6: error: cannot find the header <three.h>',
    ]);
  });

  it.each([
    ['main()\n{\n\treturn 1 +;\n}\n', '', /p.c:3: error: expected an expression at ';'/],
    ['main()\n{\n\treturn unknown;\n}\n', '', /p.c:3.*unknown undeclared/],
    ['struct a { int b; } s;\nmain() { s.c; }\n', '', /p.c:2: error: no such member at 'c'/],
    ['main() {}\n/* open "\n', '', /p.c:.*the comment of line 2 is never closed/],
    ['main() { puts("/*"); }\n#if 0\n/*\n#endif */\n', '', /p.c:.*the conditional of line 2 has no endif/],
    ['long table[20000];\n', '', /p.c:1: error: table does not fit in 64 KiB/],
    ['struct absent s;\n', '', /p.c:1: error: the structure or union of s is not defined/],
    ['int n; f(n) { { extern n; } }\n', '', /cannot hide the local variable n/],
    ['main() { timezone(); }\n', '', /timezone is called in p.c, but is a variable/],
    ['char a[30000], b[30000], c[30000]; main() {}\n', '', /data does not fit in 64 KiB\n$/],
    ['char a[30000], b[30000]; main() {}\n', '', /do not fit in 64 KiB/],
    [EMPTY['p.c'], '-labsent', /no libabsent.a/],
    [EMPTY['p.c'], '-o p.c', /would be overwritten/],
  ])('explains %j %s, and writes nothing', (source, options, message) => {
    const { cc, cwd, read } = project({ 'p.c': source });
    expect(cc(`p.c ${options}`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect([existsSync(join(cwd, 'a.out')), read('p.c').toString()]).toEqual([false, source]);
  });
});

describeWithCommand('bcc')('sources from other systems', () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const MAIN = '\ufeff#include <STDIO.H>\r\n#include "defs.h"\r\nmain() { puts(WORD); return 0; }\r\n\x1a';

  it('compile whatever their encoding, line ends and case', async () => {
    const { cc, output } = project({ 'HELLO.C': MAIN, 'DEFS.H': utf16('#define WORD \\\r\n "hi"\r\n') });
    expect(cc('HELLO.C').stderr).toBe('');
    expect(await output('a.out')).toBe('hi\n');
  });

  it('keep each byte that stands as it is between quotes', async () => {
    const codes = Array.from({ length: 255 }, (_, index) => index + 1).filter(
      (code) => !'\n\r"\\'.includes(String.fromCharCode(code)),
    );
    const source = `main() { char *at = "${String.fromCharCode(...codes)}"; while (*at) printf("%d ", *at++ & 255); printf("%d", '\f'); }\n`;
    const { cc, output } = project({ 'p.c': Buffer.from(source, 'latin1') });
    expect(cc('p.c').stderr).toBe('');
    expect(await output('a.out')).toBe(`${codes.join(' ')} 12`);
  });

  it('keep their names in messages', () => {
    expect(project({ 'HELLO.C': MAIN, 'defs.h': utf16('\r\nint x y;\r\n') }).cc('HELLO.C').stderr).toContain(
      'defs.h:2:',
    );
  });
});
