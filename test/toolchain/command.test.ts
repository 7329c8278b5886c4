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

  it('warns of a bit-field', () => {
    const { status, stderr } = project({ 'p.c': '\nstruct { unsigned a : 1; } b;\n' }).cc('-S p.c');
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^p.c:2: warning: a bit-field/)]);
  });

  it.each([
    ['main()\n{\n\treturn 1 +;\n}\n', '', /p.c:3: error: expected an expression at ';'/],
    ['main()\n{\n\treturn unknown;\n}\n', '', /p.c:3.*unknown undeclared/],
    ['#include <absent.h>\n', '', /absent.h|include file/],
    ['main() { absent(); }\n', '', /undefined symbol: _absent/],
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

  it('keep their names in messages', () => {
    expect(project({ 'HELLO.C': MAIN, 'defs.h': utf16('\r\nint x y;\r\n') }).cc('HELLO.C').stderr).toContain(
      'defs.h:2:',
    );
  });
});
