import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { BOX } from '../cli/support.js';
import { scratchFolder, xrun, xtool } from '../support/cli.js';
import { describeWithMedia, releaseImages } from '../support/needs.js';
import { makeCpio, makeTar } from './make-archives.js';
import { makeFileSystem } from './make-file-system.js';
import { makeTeledisk } from './make-wrappers.js';
import { noise, readWrapped } from './support.js';

const FLOPPY = 360 * 1024;
const tarOf = (files) => makeTar(Object.entries(files).map(([name, data]) => ({ name, data })));
const floppy = (files) => Buffer.concat([tarOf(files)], FLOPPY);
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data)])));

/** In the order of a shell's wildcard, each later floppy would be under an earlier one. */
const PILE = {
  README: 'Insert the boot floppy first.\n',
  'disk10.img': floppy({ last: 'ten\n', ten: '' }),
  'disk9.td0': makeTeledisk(floppy({ last: 'nine\n', middle: 'nine\n' })),
  'labels.txt': 'exit 9\n',
  'start.img': makeFileSystem({ last: 'boot\n', middle: 'boot\n', first: 'boot\n' }).image,
};
const LAID = { first: 'boot\n', middle: 'nine\n', last: 'ten\n', ten: '' };
const under = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, data]) => [`${folder}/${name}`, data]));

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [path, data] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), data);
  }
  return cwd;
}

describe('a pile in one word', () => {
  const FORMS = {
    ...under('set', PILE),
    'set.zip': zipOf(PILE),
    'set.tgz': gzipSync(tarOf(under('set', PILE))),
  };
  const IMAGES = 'set/disk10.img set/disk9.td0 set/start.img';
  const ALL = Object.keys(under('set', PILE)).join(' ');

  it.each([
    ...['set', 'set.zip', 'set.tgz', IMAGES, ALL, 'set/*'].flatMap((words) => [words, `--root ${words}`]),
    `--root ${IMAGES} --uid 0 sh`,
    `--uid 0 ${IMAGES} -- /bin/sh`,
  ])('gives a shell on the whole system: xrun %s', (line) => {
    const result = xrun(line.split(' '), { cwd: folderWith(FORMS), input: 'cat /first /middle /last /ten' });
    expect(result).toMatchObject({ status: 0, stdout: 'boot\nnine\nten\n', stderr: '' });
  });

  it.each(['set', 'set.tgz'])('is opened by xtool: %s', (word) => {
    const cwd = folderWith(FORMS);
    expect(xtool(['extract', word, 'out'], { cwd })).toMatchObject({ status: 0, stderr: '' });
    const names = readdirSync(join(cwd, 'out'));
    expect(
      Object.fromEntries(names.map((name) => [name, readFileSync(join(cwd, 'out', name), 'utf8')])),
    ).toEqual(LAID);
    const { images } = JSON.parse(xtool(['info', '--json', word], { cwd }).stdout);
    expect(images.map(({ format }) => format)).toEqual(['file system', 'tar', 'tar']);
  });

  it('is laid as typed where no wildcard could have given that order', () => {
    const { stdout } = xrun(['start.img', 'disk10.img', 'disk9.td0', 'cat', '/last'], {
      cwd: folderWith(PILE),
    });
    expect(stdout).toBe('nine\n');
  });

  it('ends at a command that is named like a document', () => {
    const cwd = folderWith({ ...PILE, install: 'cat /last' });
    expect(xrun(['disk10.img', 'disk9.td0', 'install'], { cwd }).stdout).toBe('ten\n');
  });

  it('may have its floppies and its scans in folders of their own', () => {
    const { 'start.img': boot, ...rest } = PILE;
    const cwd = folderWith({
      'set/base/start.img': boot,
      ...under('set/more', rest),
      'set/scans/1.jpg': '\0',
    });
    expect(xrun(['set', 'cat', '/first', '/last'], { cwd })).toMatchObject({
      stdout: 'boot\nten\n',
      stderr: '',
    });
  });
});

describe('what is no pile', () => {
  const image = PILE['start.img'];

  it('is the ARG of a program, or a command that an image is named like', () => {
    const withBox = makeTar([{ name: 'bin/backup', mode: 0o755, data: readFileSync(BOX) }]);
    const cwd = folderWith({
      'a.img': withBox,
      'b.img': image,
      backup: image,
      'job.txt': 'echo $1; ls /bin/backup',
    });
    const run = (...args) => xrun(['--root', 'a.img', ...args], { cwd });
    expect(run('backup', 'cat', 'b.img').stdout).toBe(image.toString('latin1'));
    expect(run('job.txt', 'b.img').stdout).toBe('b.img\n/bin/backup\n');
  });

  it.each([
    ['has a system folder', { 'a.img': image, 'b.img': image, 'etc/motd': '' }],
    ['has as many other files', { 'a.img': image, 'ledger.dat': 'data' }],
    ['has a folder of other files beside that of the images', { 'disks/a.img': image, 'app/ledger': 'data' }],
    ['has as many files of whole sectors', { 'a.img': image, 'ledger.dat': noise(200 * 1024) }],
    ['has archives but no disk', { 'a.tar': tarOf({ x: '' }), 'b.tar.gz': gzipSync(tarOf({ y: '' })) }],
  ])('is a folder or a tar file that %s', async (_, files) => {
    const paths = Object.keys(files);
    expect(Object.keys((await readWrapped(tarOf(files))).files).sort()).toEqual(paths.toSorted());
    const cwd = folderWith(under('tree', files));
    expect(xrun(['--root', 'tree', 'ls', ...paths.map((path) => `/${path}`)], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  it('is a folder that is mounted or ends in "/.", and a tar file with @0', async () => {
    const args = ['--root', 'set/.', '--mount', 'set:/mnt', 'cat', '/README', '/mnt/README'];
    expect(xrun(args, { cwd: folderWith(under('set', PILE)) }).stdout).toBe(PILE.README.repeat(2));
    expect(Object.keys((await readWrapped({ bytes: tarOf(PILE), part: '0' })).files)).toEqual(
      Object.keys(PILE),
    );
  });
});

describe('within a pile', () => {
  it("SCO's volumes go by their labels, whatever the files are called", async () => {
    const volume = (product, number) =>
      floppy({ [`./tmp/_lbl/prd=${product}/typ=n86/rel=2.2.2/vol=${number}`]: '' });
    const files = {
      a: volume('xds', 'D01'),
      b: volume('xos', 'X01'),
      c: volume('xos', 'B02'),
      d: volume('xos', 'B01'),
      e: volume('xos', 'N02'),
    };
    expect((await readWrapped(zipOf(files))).names).toEqual(['a(e)', 'a(d)', 'a(c)', 'a(b)', 'a(a)']);
  });

  it('the later volumes of a cpio archive follow the first', async () => {
    const big = noise(FLOPPY + 5000);
    const archive = makeCpio([
      { name: 'big', data: big },
      { name: 'after', data: 'after' },
    ]);
    const pile = zipOf({
      'v1.img': archive.subarray(0, FLOPPY),
      'v2.img': Buffer.concat([archive.subarray(FLOPPY)], FLOPPY),
      'w.img': PILE['start.img'],
    });
    expect(await readWrapped(pile)).toMatchObject({ files: { big, after: 'after' }, problems: [] });
  });

  it('a floppy that cannot be read is a loss, and a blank or DOS one is only mentioned', async () => {
    const dos = Buffer.alloc(FLOPPY).fill('fdffff', 512, 515, 'hex');
    const others = {
      'bad.img': noise(FLOPPY),
      'blank.img': Buffer.alloc(FLOPPY, 0xf6),
      'dos.img': dos,
      'hello.c': 'main(){}',
    };
    expect(await readWrapped(tarOf({ ...PILE, ...others }))).toMatchObject({
      files: LAID,
      problems: [expect.stringContaining('a(bad.img): left out, as it is not a XENIX')],
      notes: [
        'a(blank.img): left out, as it is blank',
        'a(dos.img): left out, as it is a DOS floppy',
        'passed over, among images: a(hello.c)',
      ],
    });
  });

  it('a tar file that is cut costs only what follows', async () => {
    const { files, problems } = await readWrapped(tarOf(PILE).subarray(0, FLOPPY + 2500));
    expect([files.last, problems]).toEqual([
      'ten\n',
      expect.arrayContaining([expect.stringContaining('disk9.td0')]),
    ]);
  });

  it('tar files count as wrappers', async () => {
    const nested = (depth) => (depth === 0 ? PILE['start.img'] : tarOf({ 'disk.img': nested(depth - 1) }));
    expect((await readWrapped(nested(4))).files.first).toBe('boot\n');
    expect(Object.keys((await readWrapped(nested(5))).files)).toEqual(['disk.img']);
  });
});

describeWithMedia('the folder of a release', () => {
  it('has the editor that its own list of packages names, which two floppies hold', () => {
    const folder = releaseImages('sco-386-2.2.3b');
    const editorOn = (path) =>
      xtool(['ls', '-l', path]).stdout.match(/^\S+ +\S+ +\S+ +\S+ +(.*) usr\/lib\/ex3.7preserve$/m)[1];
    expect(editorOn(folder)).toBe(editorOn(join(folder, 'X1.img')));
    expect(editorOn(folder)).not.toBe(editorOn(join(folder, 'N2.img')));
  });

  it("gives XENIX's own shell", () => {
    const { stdout, status } = xrun([releaseImages('ibm-1.0')], { input: 'echo 6 7 \\* p | dc' });
    expect([stdout, status]).toEqual(['42\n', 0]);
  });
});
