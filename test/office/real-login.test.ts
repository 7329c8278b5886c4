import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { floppiesOf } from '../real/media.js';
import { xrun } from '../support/cli.js';
import { describeNeeding, media, onWindows, releaseImages } from '../support/needs.js';
import { Window } from '../tty/window.js';
import { startServer } from './support.js';

const describeWithLogin = describeNeeding(
  'XENIX_MEDIA and a POSIX host',
  media && !onWindows && existsSync(releaseImages('ibm-1.0')),
);

/** A server behind the release's login, with accounts for ann and bob. */
async function openOffice(release) {
  const options = [...floppiesOf(media, release).flatMap((image) => ['--root', image]), '--save', 'saved'];
  const setUp = await startServer(options);
  const accounts = ['ann::201', 'bob::202'].map((start) => `echo ${start}:50::/tmp:/bin/sh >>/etc/passwd`);
  expect(setUp.sh(`${accounts.join('; ')}; rm -f /.profile`).status).toBe(0);
  await setUp.stop();
  const server = await startServer([...options, '--login'], { folder: setUp.folder });
  const logIn = async (name, ...choices) => {
    const window = Window.ofXrun(server.args(choices));
    await window.waitFor('login:');
    await window.type(`${name}\r`, /[$#]$/);
    return window;
  };
  return {
    server,
    logIn,
    afterwards: (...command) => xrun([...options, ...command], { cwd: server.folder }),
  };
}

describeWithLogin('the real login', () => {
  describe.each([
    ['sco-286-2.3.2d', 'tty01'],
    ['ibm-1.0', 'console'],
  ])('of %s', (release, first) => {
    it('lets two users in, who see each other in who and ps, and write to each other', async () => {
      const { logIn } = await openOffice(release);
      const ann = await logIn('ann');
      const bob = await logIn('bob', '--terminal', 'vt100');
      for (const window of [ann, bob])
        await window.type('who\r', new RegExp(`ann +${first} .*\nbob +tty02 `));
      await bob.type('ps -ef; echo "on a $TERM"\r', /ann .*-sh\n +bob .* 02 .*-sh[^]*on a vt100/);
      await ann.type('write bob\r', 'write bob');
      await bob.waitFor(/Message from.* ann/);
      ann.pty.write('lunch?\r\x04');
      await bob.waitFor('lunch?');
      await ann.type('\r\x04', /\[status \d+, restored]/);
      await bob.type('who | wc -l\r', /^ +1$/m);
      await (await logIn('ann')).type('who am i\r', new RegExp(`ann +${first}`));
    });

    it('ends at the real haltsys, with everything saved', async () => {
      const { server, logIn, afterwards } = await openOffice(release);
      const root = await logIn('root');
      const ann = await logIn('ann');
      await ann.type('echo kept >/tmp/note; echo do""ne\r', 'done');
      await root.type('/etc/haltsys\r', '[status 0, restored]');
      await ann.waitFor(/\[status 1\d\d, restored]/);
      expect(await server.ended).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(/Shutdown \*\*\n$/),
      });
      expect(afterwards('cat', '/tmp/note')).toMatchObject({ stdout: 'kept\n', stderr: '' });
    });
  });
});
