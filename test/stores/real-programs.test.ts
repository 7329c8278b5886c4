import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Volume } from 'memfs';
import { describe, expect, it } from 'vitest';
import { createSystem } from 'xrun';
import { scratchFolder } from '../support/cli.js';
import { describeWithMedia, releaseImages, releaseRoot } from '../support/needs.js';

/** System V's mv only renames a directory, and leaves the rest to mvdir. */
const RELEASES = { 'ibm-1.0': 'mv', 'sco-286-2.3.2d': '/etc/mvdir' };

const imagesOf = (release) =>
  readdirSync(releaseImages(release)).map((name) => join(releaseImages(release), name));

/** Read-only, so that the media are never written. */
const toolsOf = (release) =>
  ['/bin', '/etc', '/usr'].map((guest) => ({ host: releaseRoot(release) + guest, guest, readOnly: true }));

function copyOf(release) {
  const folder = scratchFolder();
  cpSync(releaseRoot(release), folder, { recursive: true });
  return folder;
}

/** The options for a system in which /work is on each kind of store. */
const SYSTEMS = {
  memory: (release) => ({ mounts: toolsOf(release) }),
  'a host folder': (release) => ({
    mounts: [...toolsOf(release), { host: scratchFolder(), guest: '/work' }],
  }),
  'a memfs volume': (release) => ({ mounts: [...toolsOf(release), { host: new Volume(), guest: '/work' }] }),
  'layered folders': (release) => ({ roots: [copyOf(release), scratchFolder()] }),
  'saved images': (release) => ({ roots: imagesOf(release), save: scratchFolder() }),
};

async function shell(options, script) {
  const system = await createSystem(options);
  try {
    const { stdout } = await system.run('/bin/sh', { input: `exec 2>&1\n${script}\n`, timeout: 60_000 });
    return stdout.trimEnd().split('\n');
  } finally {
    await system.close();
  }
}

describeWithMedia('the real file tools', () => {
  describe.each(Object.entries(RELEASES))('of %s', (release, moveDirectory) => {
    it.each(Object.entries(SYSTEMS))('work on %s', async (_kind, optionsFor) => {
      const script = `
        test -d /work || mkdir /work
        cd /work
        mkdir w w/a w/a/deep w/b
        echo one > w/a/deep/f
        ln w/a/deep/f w/b/g
        echo two >> w/b/g
        mv w/b/g w/b/h
        mv w/a w/c
        (cd w/c/deep; /bin/pwd)
        ${moveDirectory} w/c/deep w/b/deep
        (cd w/b/deep; /bin/pwd; cat ../deep/f)
        rmdir w/b w/c
        tar cf w.tar w
        rm -r w
        ls
        tar xf w.tar 2> /dev/null
        find w/b/deep w/b/h -type f -links 2 -print
        mv w/b/h /tmp/h
        mv /tmp/h back
        cat back
        rm -r w w.tar back
        ls -a`;
      expect(await shell(optionsFor(release), script)).toEqual([
        '/work/w/c/deep',
        '/work/w/b/deep',
        'one',
        'two',
        'rmdir: w/b not empty',
        'w.tar',
        'w/b/deep/f',
        'w/b/h',
        'one',
        'two',
        '.',
        '..',
      ]);
    });

    it('work across the layers of the root, and what they move into the folder stays', async () => {
      const folder = scratchFolder();
      const options = { roots: [...imagesOf(release), folder] };
      const script = `
        mkdir /new /tmp/d
        echo moved > /tmp/d/f
        ${moveDirectory} /tmp/d /new/d
        ln /new/d/f /tmp/linked
        ln /bin/echo /new/say
        (cd /new/d; /bin/pwd; ../say said; cat /tmp/linked)
        rm /new/say /tmp/linked`;
      expect(await shell(options, script)).toEqual(['/new/d', 'said', 'moved']);
      expect(await shell(options, 'find /new -print; cat /new/d/f')).toEqual([
        '/new',
        '/new/d',
        '/new/d/f',
        'moved',
      ]);
    });

    it('find their changes to images in the next run', async () => {
      const options = SYSTEMS['saved images'](release);
      await shell(
        options,
        `mkdir /new; ${moveDirectory} /usr/lib /new/lib; rm /bin/ed; echo kept > /new/lib/f`,
      );
      const script =
        'cd /new/lib; /bin/pwd; cat f; test -f /bin/ed || echo no ed; test -d /usr/lib || echo no lib';
      expect(await shell(options, script)).toEqual(['/new/lib', 'kept', 'no ed', 'no lib']);
    });
  });
});
