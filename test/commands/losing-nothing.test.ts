// What cp, mv, ln and rm must not lose, on each kind of file system. The real ones lose some of it, so none is recorded.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { makeFileSystem } from '../media/make-file-system.js';
import { countsSubdirectories } from '../support/host-abilities.js';
import { boot, runIn } from './support.js';

const USER = { uid: 200, gid: 50 };
const NEW = 'new '.repeat(20_000);
const OLD = 'old '.repeat(10_000);

function hostFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'xrun-commands-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Each gives a system in which /w is a file system of that kind, and the user's. */
const PLACES = {
  memory: () => boot({ files: { '/w/': USER } }),
  'a host folder': () => boot({ mounts: [{ host: hostFolder(), guest: '/w' }], owner: USER }),
  async 'a XENIX disk'() {
    const host = join(hostFolder(), 'disk');
    writeFileSync(host, makeFileSystem({}).image);
    const system = await boot({ devices: [{ guest: '/dev/fd0', host }], files: { '/w/': {} } });
    await system.process().mount('/dev/fd0', '/w');
    await runIn(system, ['chown', '200', '/w']);
    return system;
  },
};

const sh = (system, script, options = {}) => runIn(system, ['sh', '-c', script], { cwd: '/w', ...options });
const contentsOf = (system, path) => (system.files.stat(path) ? system.files.text(path) : undefined);
const contentsIn = (system, folder) =>
  system.files.list(folder).map((name) => system.files.text(`${folder}/${name}`));

describe.each(Object.entries(PLACES))('in %s', (_, start) => {
  it('an ordinary user makes, renames and removes directories', async () => {
    const system = await start();
    const script =
      'mkdir d d/s/; echo kept >d/s/f; mv d/ e; mv e/s e/t/; cat e/t/../t/f; ls -nd e; rm -r e/t; rmdir e; ls';
    expect(await sh(system, script, USER)).toEqual({
      status: 0,
      stdout: expect.stringMatching(
        `^kept\ndrwxr-xr-x   ${countsSubdirectories ? 3 : '\\d'} 200      50 .* e\n$`,
      ),
      stderr: '',
    });
  });

  it.each(['cp /w/a /w/b', 'mv /w/a /w/b', 'mv /tmp/a /w/b', 'mv /w/a /tmp/b', 'ln /w/a /w/b'])(
    '%s loses nothing, whichever of its calls fails',
    async (line) => {
      const words = line.split(' ');
      const [name, source, target] = words;
      const system = await start();
      const reset = async () => {
        await sh(system, 'rm -f /w/* /tmp/*');
        system.files.write(source, NEW);
        system.files.write(target, OLD);
      };
      await reset();
      const { trace } = await system.run(name, { args: [source, target], trace: true });
      const calls = trace.filter((event) => event.type === 'call' && !/exit|getpid/.test(event.name));
      let failures = 0;
      for (const [index, call] of calls.entries()) {
        const when = calls.slice(0, index + 1).filter((earlier) => earlier.name === call.name).length;
        await reset();
        const rule = `${call.name}:error=EIO:when=${when}`;
        const withdraw = system.inject(rule);
        const { status, stderr } = await runIn(system, words);
        withdraw();
        const [atSource, atTarget] = [contentsOf(system, source), contentsOf(system, target)];
        if (status === 0) expect([atSource, atTarget], rule).toEqual([name === 'mv' ? undefined : NEW, NEW]);
        else {
          failures++;
          expect(stderr, rule).not.toBe('');
          const left = [...contentsIn(system, '/w'), ...contentsIn(system, '/tmp')];
          expect([left.includes(NEW), left.includes(OLD)], rule).toEqual([true, true]);
        }
      }
      expect(failures).toBeGreaterThan(0);
    },
  );

  it('cp leaves the target whole when no write succeeds', async () => {
    const system = await start();
    system.files.write('/w/a', NEW);
    system.files.write('/w/b', OLD);
    system.inject('write:error=ENOSPC');
    expect((await runIn(system, ['cp', '/w/a', '/w/b'])).status).toBe(2);
    expect(system.files.text('/w/b')).toBe(OLD);
  });

  it.each(['cp', 'mv', 'ln'])('%s does not put two files under one name', async (name) => {
    const { stdout, stderr } = await sh(
      await start(),
      `mkdir x y d; echo 1 >x/f; echo 2 >y/f; ${name} x/f y/f d || cat d/f y/f`,
    );
    expect([stdout, stderr]).toEqual(['1\n2\n', `${name}: will not put y/f over d/f, just made from x/f\n`]);
  });

  it('rm -r .* spares the other files', async () => {
    const { stdout, stderr } = await sh(await start(), 'mkdir d; cd d; >.a; >b; rm -r .*; ls -a');
    expect([stdout, stderr]).toEqual(['.\n..\nb\n', 'rm: cannot remove .\nrm: cannot remove ..\n']);
  });

  it('rm -r takes no path that ends in ..', async () => {
    const { stdout } = await sh(await start(), 'mkdir d d/s; >d/f; rm -rf d/s/.. d/s/../; ls d');
    expect(stdout).toBe('f\ns\n');
  });
});

describe('a disk that fills up', () => {
  it.each(['cp', 'mv'])('%s leaves both files as they were', async (name) => {
    const system = await PLACES['a XENIX disk']();
    system.files.write('/tmp/a', NEW.repeat(5));
    system.files.write('/w/b', OLD);
    expect(await sh(system, `${name} /tmp/a b; ${name} /tmp/a c`)).toMatchObject({
      status: 2,
      stderr: ['b', 'c'].map((file) => `${name}: bad copy to ${file}: No space left on device\n`).join(''),
    });
    expect([contentsIn(system, '/w'), system.files.text('/tmp/a')]).toEqual([[OLD], NEW.repeat(5)]);
  });
});

describe('between file systems', () => {
  it('mv keeps the mode and the time, and a named pipe stays one', async () => {
    const system = await PLACES['a XENIX disk']();
    system.files.write('/tmp/f', { content: 'text', mode: 0o666, mtime: 500_000_000 });
    system.files.write('/tmp/p', { mode: 0o010666, mtime: 500_000_000 });
    expect((await sh(system, 'mv /tmp/f /tmp/p .; ls -og . /tmp')).stdout).toBe(
      '\n.:\ntotal 2\n-rw-rw-rw-   1       4 Nov  5  1985 f\nprw-rw-rw-   1       0 Nov  5  1985 p\n\n/tmp:\ntotal 0\n',
    );
  });

  it('ln leaves the target that it could not replace', async () => {
    const { stdout, stderr } = await sh(
      await PLACES['a host folder'](),
      'echo 1 >/tmp/a; echo 2 >b; ln /tmp/a b; cat *',
    );
    expect([stdout, stderr]).toEqual(['2\n', 'ln: different file system\n']);
  });

  it('mv does not merge two long names that are cut to one', async () => {
    const host = hostFolder();
    for (const year of ['1987', '1988']) writeFileSync(join(host, `accounts-of-the-year-${year}`), year);
    const system = await boot({ mounts: [{ host, guest: '/w' }] });
    const { status } = await sh(system, 'mv accounts-of-the-year-1987 accounts-of-the-year-1988 /tmp');
    expect([status, contentsIn(system, '/tmp').sort(), contentsIn(system, '/w')]).toEqual([
      0,
      ['1987', '1988'],
      [],
    ]);
  });
});

describe('a second link to a directory', () => {
  async function linked(existing) {
    const system = await boot({ files: { '/w/keep/f': 'kept', '/w/d/': {} } });
    await system.process().link(existing, '/w/d/link');
    return system;
  }

  it.each(['/w/keep', '/w', '/w/d'])('to %s is all that rm -r removes', async (existing) => {
    expect(await sh(await linked(existing), 'rm -r d; ls; cat keep/f')).toEqual({
      status: 0,
      stdout: 'keep\nkept',
      stderr: '',
    });
  });

  it('does not send find or ls -R round for ever', async () => {
    expect(await sh(await linked('/w/d'), 'find d -print; ls -R d')).toMatchObject({
      stdout: 'd\nd/link\nlink\n',
      stderr: 'find: d/link leads back up the tree\n',
    });
  });
});

describe("mv's privilege", () => {
  const files = { '/w/d/f': '', '/w/shut/d/f': '', '/w/shut/': { mode: 0o700 }, '/tmp/d/f': '' };

  it.each([
    ['d e', 'no write access to .'],
    ['shut/d shut/e', 'cannot access shut/d'],
    ['/tmp/d /w/e', 'directory rename only'],
    ['/tmp/d /tmp/../etc/e', 'directory rename only'],
  ])('does not serve mv %s', async (operands, problem) => {
    expect(await sh(await boot({ files }), `mv ${operands}`, USER)).toMatchObject({
      status: 2,
      stderr: `mv: ${problem}\n`,
    });
  });

  it('goes by the effective user', async () => {
    const system = await boot({ files: { '/w/d/f': '', '/w/': USER } });
    const rename = async (ids) => (await runIn(system, ['mv', '/w/d', '/w/e'], ids)).status;
    expect([await rename({ uid: 200, euid: 7 }), await rename({ uid: 7, euid: 200 })]).toEqual([2, 0]);
  });

  it('leaves a directory one name when the unlink fails', async () => {
    const system = await boot({ files: { '/w/d/f': '' }, inject: ['unlink:error=EIO:when=1'] });
    expect(await sh(system, 'mv d e; ls')).toMatchObject({ stdout: 'd\n', stderr: 'mv: cannot unlink d\n' });
  });
});
