import { describe, expect, it } from 'vitest';
import { CPIO_FORMATS, makeCpio, makeTar, tarMember } from './make-archives.js';
import { makeFileSystem, TIME } from './make-file-system.js';
import { makeCompress, makeImageDisk } from './make-wrappers.js';
import { noise, readMedia, readWrapped } from './support.js';

const THREE = { one: noise(700), two: noise(1800, 2), three: noise(90, 3) };
const members = Object.entries(THREE).map(([name, data]) => ({ name, data }));

describe('tar', () => {
  it('gives owners, modes, times and links, and makes up the directories', () => {
    const { nodes } = readMedia(
      makeTar([
        { name: './bin/su', data: 'su', mode: 0o4711, uid: 3, gid: 4 },
        { name: '/bin/other', linkTo: './bin/su', size: 2 },
        { name: 'tmp/', mode: 0o777 },
      ]),
    );
    expect(nodes['bin/su'].attributes).toMatchObject({
      mode: 0o104711,
      uid: 3,
      gid: 4,
      links: 2,
      mtime: TIME,
    });
    expect(nodes['bin/other']).toBe(nodes['bin/su']);
    expect([nodes.bin.attributes.mode, nodes.tmp.attributes.mode]).toEqual([0o40755, 0o40777]);
  });

  it('keeps every name inside the tree', () => {
    const tar = makeTar(['../../up', '/abs', 'a/../../b'].map((name) => ({ name, data: 'x' })));
    expect(readMedia(tar).files).toEqual({ up: 'x', abs: 'x', b: 'x' });
  });

  it('needs no end mark, and ignores garbage after the last file', () => {
    const unended = makeTar(members).subarray(0, -1024);
    for (const tar of [
      [makeTar(members), Buffer.from(noise(2000))],
      [unended],
      [unended, Buffer.from(noise(2000))],
    ]) {
      const { files, problems } = readMedia(Buffer.concat(tar));
      expect({ files, problems }).toEqual({ files: THREE, problems: [] });
    }
  });

  it.each([0, 1, 2])('loses only the file whose header is damaged: %i', async (index) => {
    const at = members.slice(0, index).reduce((sum, member) => sum + tarMember(member).length, 0);
    const { [members[index].name]: _, ...others } = THREE;
    const spoiled = makeTar(members).fill(0x55, at, at + 512);
    for (const image of [
      spoiled,
      makeTar(members).fill(0, at, at + 512),
      makeImageDisk(makeTar(members), { [at / 512]: 'error' }),
    ]) {
      const { files, problems } = await readWrapped(image);
      expect(files).toEqual(others);
      expect(problems).toEqual([expect.stringContaining(`the header at byte ${at} is damaged`)]);
    }
  });

  it('names the file that a short dump cuts', () => {
    const { files, problems } = readMedia(makeTar(members).subarray(0, 2500));
    expect(files).toEqual({ one: THREE.one, two: 'EIO' });
    expect(problems).toEqual(['a: /two: the image ends before the file does']);
  });

  it('expands the files that SCO marks as compressed, and no others', () => {
    const packed = makeCompress(Buffer.from(THREE.two));
    const tar = makeTar([
      { name: 'marked', data: packed, compressed: true },
      { name: 'kept.Z', data: packed },
      { name: 'plain', data: 'too short to shrink', compressed: true },
    ]);
    const expected = { marked: THREE.two, 'kept.Z': packed.toString('latin1'), plain: 'too short to shrink' };
    expect(readMedia(tar).files).toEqual(expected);
  });

  it('refuses past the limit on files', () => {
    const deep = Array.from({ length: 4500 }, (_, index) => ({ name: `${index}${'/d'.repeat(45)}` }));
    expect(() => readMedia(makeTar(deep))).toThrow('more than 200000 files');
  });
});

describe('a set of volumes', () => {
  const big = noise(5000, 4);
  const piece = (number, from, to) => ({ name: 'big', data: big.slice(from, to), extent: [number, 3, 5000] });
  const volumes = [
    makeTar([{ name: 'sh', data: 'sh' }, piece(1, 0, 1024)]),
    makeTar([piece(2, 1024, 4096)]),
    makeTar([piece(3, 4096), { name: 'rsh', linkTo: 'sh' }, { name: 'large', linkTo: 'big' }]),
  ];

  it.each(['012', '021', '102', '120', '201', '210'])('joins files and links in the order %s', (order) => {
    const { files, nodes, problems } = readMedia(...order.split('').map((index) => volumes[index]));
    expect(files).toEqual({ sh: 'sh', rsh: 'sh', big, large: big });
    expect([nodes.rsh === nodes.sh, nodes.large === nodes.big]).toEqual([true, true]);
    expect([nodes.sh.attributes.links, nodes.big.attributes.links]).toEqual([2, 2]);
    expect(problems).toEqual([]);
  });

  it('names what a missing volume costs, and keeps the rest of the file in place', () => {
    const { files, nodes, problems } = readMedia(volumes[1], volumes[2]);
    expect(files).toEqual({ big: 'EIO', large: 'EIO' });
    expect(problems).toEqual([
      'a: /big: a volume is missing: it has piece 1 of the 3 of this file',
      'b: /rsh: a link to /sh, which is on none of the volumes given',
    ]);
    const rest = Buffer.alloc(5000 - 1024);
    nodes.big.read(1024, rest);
    expect(rest.toString()).toBe(big.slice(1024));
  });

  it('does not join pieces of different versions of a file', () => {
    const other = makeTar([{ ...piece(2, 1024, 4096), mtime: TIME + 1 }]);
    expect(readMedia(volumes[0], other, volumes[2]).files.big).toBe('EIO');
  });

  it('survives links in a circle, and links to directories', () => {
    const links = [
      { name: 'a', linkTo: 'b' },
      { name: 'b', linkTo: 'a' },
      { name: 'd/up', linkTo: 'd' },
    ];
    const { files, problems } = readMedia(makeTar(links));
    expect([files, problems.length]).toEqual([{}, 3]);
  });

  it('lays later over earlier, and keeps the modes of directories that an archive only implies', () => {
    const { image } = makeFileSystem({
      tmp: { mode: 0o40777 },
      'tmp/old': 'old',
      'tmp/both': 'boot',
      turned: { mode: 0o40755 },
      'turned/hidden': 'x',
    });
    const tar = makeTar([
      { name: 'tmp/both', data: 'tar' },
      { name: 'tmp/again', linkTo: 'tmp/old' },
      { name: 'turned', data: 'file' },
    ]);
    const { files, nodes } = readMedia(image, tar);
    expect(files).toEqual({ 'tmp/old': 'old', 'tmp/again': 'old', 'tmp/both': 'tar', turned: 'file' });
    expect([nodes.tmp.attributes.mode, nodes['tmp/old'].attributes.links]).toEqual([0o40777, 2]);
    expect(readMedia(tar, image).files['tmp/both']).toBe('boot');
  });
});

describe.each(CPIO_FORMATS)('cpio with %s headers', (format) => {
  it('gives owners, modes, links and devices', () => {
    const linked = { ino: 70, links: 2, mode: 0o102755, uid: 5, gid: 6 };
    const archive = [
      { name: 'first', data: format === 'new character' ? '' : 'odd', ...linked },
      { name: 'dev/tty', mode: 0o20666, rdev: 0x0301 },
      { name: 'dev', mode: 0o40700 },
      { name: 'second', data: 'odd', ...linked },
    ];
    const { files, nodes, problems } = readMedia(makeCpio(archive, format));
    expect({ files, problems }).toEqual({ files: { first: 'odd', second: 'odd' }, problems: [] });
    expect(nodes.second).toBe(nodes.first);
    expect(nodes.first.attributes).toMatchObject({ mode: 0o102755, uid: 5, gid: 6, links: 2, mtime: TIME });
    expect([nodes.dev.attributes.mode, nodes['dev/tty'].attributes.rdev]).toEqual([0o40700, 0x0301]);
  });

  it('goes on after a damaged header', () => {
    const archive = makeCpio(members, format);
    const name = archive.indexOf('two\0');
    const { files, problems } = readMedia(archive.fill(0xff, name - 26, name));
    expect(files).toEqual({ one: THREE.one, three: THREE.three });
    expect(problems).toEqual([expect.stringContaining('a file after /one is lost')]);
  });

  it('goes on in the next volume, and says when that is missing', () => {
    const archive = makeCpio(members, format);
    const [first, second] = [archive.subarray(0, 1536), archive.subarray(1536)];
    expect(readMedia(first, second)).toMatchObject({ files: THREE, problems: [] });
    expect(readMedia(first).files).toEqual({ one: THREE.one, two: 'EIO' });
    expect(readMedia(first).problems[0]).toContain('without its trailer');
  });
});
