import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { digestOf, DIGESTS, RELEASES } from '../../tools/media/digests.js';
import { floppiesIn, rawSectors } from '../../tools/media/old-demo-disks.js';
import { writeTree } from '../../tools/media/write-tree.js';
import { makeFileSystem } from '../media/make-file-system.js';
import { scratchFolder } from '../support/cli.js';
import { describeWithCommand, describeWithMedia, media, releaseImages } from '../support/needs.js';

it('puts sectors in order, and fills each with its pattern', () => {
  const track = [
    { sector: 2, length: 8, data: [-2], pattern: 0x04030201 },
    null,
    { sector: 1, length: 4, pattern: null },
  ];
  expect([...rawSectors(JSON.stringify([[track]]))]).toEqual([0, 0, 0, 0, 254, 255, 255, 255, 1, 2, 3, 4]);
});

it('writes the files of a floppy, and refuses one that is cut short', () => {
  const { image, placed } = makeFileSystem({ note: 'hello' });
  const folder = scratchFolder();
  writeTree(new Map([['whole.img', image]]), join(folder, 'whole'));
  expect(readFileSync(join(folder, 'whole/note'), 'utf8')).toBe('hello');
  const cut = image.subarray(0, placed.note.blocks[0] * 1024);
  expect(() => writeTree(new Map([['cut.img', cut]]), join(folder, 'cut'))).toThrow(/^cut\.img: /);
});

describeWithCommand('git')('a clone of the archive', () => {
  function cloneWith(path) {
    const clone = scratchFolder();
    mkdirSync(dirname(join(clone, path)), { recursive: true });
    writeFileSync(join(clone, path), JSON.stringify([[[{ sector: 1 }]]]));
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
    for (const command of ['init', 'add .', 'commit --no-gpg-sign -m floppy'])
      execFileSync('git', [...identity, ...command.split(' ')], { cwd: clone, stdio: 'pipe' });
    return clone;
  }

  it.each(['.', '.git'])('is read from %s', (folder) => {
    const [floppy] = floppiesIn(join(cloneWith('pcx86/unix/sco/xenix/286/2.1.3/B1.json'), folder));
    expect(floppy).toMatchObject({ release: 'sco-286-2.1.3', name: 'B1.img' });
    expect(floppy.read()).toHaveLength(512);
  });

  it('is told from another repository, and from a plain folder', () => {
    expect(() => floppiesIn(cloneWith('other.json'))).toThrow('no XENIX floppies');
    const folder = scratchFolder();
    expect(() => floppiesIn(folder)).toThrow('git clone');
    expect(readdirSync(folder)).toEqual([]);
  });
});

describeWithMedia('the media, which other tests take as the truth', () => {
  it.each(RELEASES)('%s is as it was unpacked', (release) => {
    expect(digestOf(join(media, release))).toBe(DIGESTS[release]);
  });

  it.each(['ibm-1.0', 'sco-386-2.3.4h'])('%s unpacks to the same again', (release) => {
    const folder = scratchFolder();
    cpSync(releaseImages(release), join(folder, 'img'), { recursive: true });
    const names = readdirSync(join(folder, 'img')).sort();
    const images = new Map(names.map((name) => [name, readFileSync(join(folder, 'img', name))]));
    writeTree(images, join(folder, 'root'));
    expect(digestOf(folder)).toBe(DIGESTS[release]);
  });
});
