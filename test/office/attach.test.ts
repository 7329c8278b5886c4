import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BOX } from '../cli/support.js';
import { guestPath, scratchFolder, XRUN } from '../support/cli.js';
import { describeOnPosix, itNeeding } from '../support/needs.js';
import { heard, patiently, startServer } from './support.js';

describe('a client', () => {
  it('runs in the one system, with its own status, ids, variables and directory', async () => {
    const server = await startServer(['--env', 'OFFICE=1', '--env', 'DESK=0', '--gid', '7']);
    expect(server.sh('echo kept >/tmp/note; pwd; exit 42')).toMatchObject({
      status: 42,
      stdout: `${guestPath(server.folder)}\n`,
      stderr: '',
    });
    expect(server.run(['--cwd', '/tmp', 'cat', 'note']).stdout).toBe('kept\n');
    expect(server.run(['--uid', '201', 'id']).stdout).toMatch(/^uid=201.* gid=7/);
    expect(server.run(['--env', 'DESK', 'env'], { env: { DESK: '4' } }).stdout).toMatch(
      /OFFICE=1\nDESK=4\n$/,
    );
    expect(server.run([], { input: 'echo a shell' }).stdout).toBe('a shell\n');
  });

  it('says why its program failed, or could not start', async () => {
    const server = await startServer();
    expect(server.run(['./box', 'divide'])).toMatchObject({
      status: 132,
      stderr: expect.stringMatching(/box was killed by SIGILL: division by zero/),
    });
    expect(server.run(['absent'])).toMatchObject({ status: 127 });
    expect(server.run(['--cwd', '/absent', 'true']).stderr).toMatch(/no such directory/);
    expect(server.run(['--uid', '70000', 'true']).stderr).toMatch(/from 0 to 65535/);
    expect(server.sh('echo x >/dev/fd9').stderr).toMatch(/^xrun: \/dev\/fd9: is no device/);
  });

  it("may bring a program of its own, and gets none of the server's host files or variables", async () => {
    const folder = scratchFolder();
    const server = await startServer([], { env: { SECRET: 'kept' } });
    expect(server.run([BOX, 'exit', '9']).status).toBe(9);
    expect(server.run(['--env', 'SECRET', 'env']).stdout).not.toContain('SECRET');
    writeFileSync(join(folder, 'script'), 'echo ran\n');
    expect(server.run([join(folder, 'script')]).stderr).toMatch(/script outside the server's files/);
    expect(server.run(['cat', guestPath(join(folder, 'script'))]).stdout).toBe('');
  });

  it('passes megabytes of any bytes both ways, and keeps the two outputs apart', async () => {
    const server = await startServer();
    const input = randomBytes(6_000_000);
    const { stdout, stderr } = server.sh('./box cat; echo done >&2', { input, encoding: 'buffer' });
    expect(stdout.equals(input)).toBe(true);
    expect(String(stderr)).toBe('done\n');
  });

  it('lets a redirected file be sought, and keeps the order of two outputs that are one', async () => {
    const server = await startServer();
    const [input, output] = ['in', 'out'].map((name) => join(server.folder, name));
    const bytes = randomBytes(200_000);
    writeFileSync(input, bytes);
    const through = (words) => {
      const [from, to] = [openSync(input, 'r'), openSync(output, 'w')];
      server.run(['./box', ...words], { stdio: [from, to, to] });
      for (const descriptor of [from, to]) closeSync(descriptor);
      return readFileSync(output);
    };
    expect(through(['cat']).equals(bytes)).toBe(true);
    expect(through(['tail', '70001']).equals(bytes.subarray(-70_001))).toBe(true);
    expect(String(through(['both']))).toBe('abc');
  });

  itNeeding('Linux', process.platform === 'linux')(
    'leaves the rest of a file of input for the next',
    async () => {
      const server = await startServer();
      const path = join(server.folder, 'in');
      writeFileSync(path, 'first\nsecond\nrest\n');
      const input = openSync(path, 'r');
      onTestFinished(() => closeSync(input));
      const line = () => server.run(['line'], { stdio: [input, 'pipe', 'pipe'] }).stdout;
      expect([line(), line(), readFileSync(input, 'utf8')]).toEqual(['first\n', 'second\n', 'rest\n']);
    },
  );

  itNeeding('/dev/full', existsSync('/dev/full'))('fails when its output could not be written', async () => {
    const server = await startServer();
    const full = openSync('/dev/full', 'w');
    onTestFinished(() => closeSync(full));
    const { status, stderr } = server.run(['echo', 'lost'], { stdio: ['ignore', full, 'pipe'] });
    expect([status, stderr]).toEqual([125, 'xrun: cannot write standard output: No space left on device\n']);
  });

  it('delays nobody else when it stops reading, and its writer gets SIGPIPE when it closes', async () => {
    const server = await startServer();
    const flooder = spawn(process.execPath, [XRUN, ...server.args(['./box', 'flood'])]);
    onTestFinished(() => void flooder.kill('SIGKILL'));
    await once(flooder.stdout, 'readable');
    await patiently(() => expect(server.run(['ps', '-el']).stdout).toMatch(/ S .* box\n/));
    flooder.stdout.destroy();
    expect((await once(flooder, 'exit'))[0]).toBe(141);
  });

  it('leaves what it put in the background running, and says when output of that will be lost', async () => {
    const server = await startServer();
    const waiter = 'trap "" 1; (until test -f go; do sleep 1; done; echo done >result)';
    expect(server.sh(`${waiter} >/dev/null 2>&1 &`)).toMatchObject({ status: 0, stderr: '' });
    expect(server.sh('trap "" 1; sleep 1000 &').stderr).toMatch(/sh has ended and left sleep running/);
    expect(server.run(['./box', 'orphan', 'ignoring'])).toMatchObject({ status: 3, stdout: 'still here\n' });
    writeFileSync(join(server.folder, 'go'), '');
    await patiently(() => expect(readFileSync(join(server.folder, 'result'), 'latin1')).toBe('done\n'));
  });

  it('is a hang-up when it dies, and its input is then an error, not an end', async () => {
    const server = await startServer();
    const script = 'trap "echo hung up >>log" 1; (trap "" 1; echo ready; ./box cat; echo $? >>log); :';
    const client = server.start(['sh', '-c', script]);
    await heard(client, 'ready');
    client.child.kill('SIGKILL');
    await patiently(() => expect(readFileSync(join(server.folder, 'log'), 'latin1')).toBe('5\nhung up\n'));
  });
});

describeOnPosix("a client's signals", () => {
  it.each([
    ['SIGINT', 'catch', 7],
    ['SIGINT', 'spin', 130],
    ['SIGTERM', 'pause', 143],
    ['SIGHUP', 'pause', 129],
    ['SIGTERM', 'stubborn', 143],
  ])('passes %s to box %s alone, and ends with %i', async (signal, job, status) => {
    const server = await startServer();
    const [client, other] = [server.start(['./box', job]), server.start(['./box', 'cat'])];
    await heard(client, 'ready');
    client.child.kill(signal);
    expect(await client.ended).toMatchObject({ status, stderr: '' });
    other.child.stdin.end('untouched');
    expect(await other.ended).toMatchObject({ status: 0, stdout: 'untouched' });
    expect(server.run(['ps', '-e']).stdout).not.toContain('box');
  });
});
