import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder, startXrun, xrun } from '../support/cli.js';
import { describeOnPosix } from '../support/needs.js';
import { heard, startServer } from './support.js';

const refusal = (args, options) => {
  const { status, stderr } = xrun(args, options);
  expect(status).toBe(125);
  return stderr;
};

describe('the command lines of an office', () => {
  it.each([
    ['--attach s --root . true', /--root describes the whole system/],
    ['--attach s --save d true', /--save describes the whole system/],
    ['--attach s --serve s', /two commands/],
    ['--attach s --charset nonsense', /nonsense/],
    ['--attach s', /s: no server is there/],
    ['--attach=', /needs a value/],
    ['--serve s true', /runs no program/],
    ['--serve s --terminal raw', /--terminal is for each client/],
    ['--serve s --seed 1', /--seed is for a single run/],
    ['--serve s --cwd /absent', /no such directory/],
    ['--serve s --login', /--login needs XENIX's own/],
    ['--login true', /--login goes with --serve/],
    ['--group staff true', /--group goes with --serve/],
  ])('refuses %s', (line, message) => {
    const cwd = scratchFolder();
    expect(refusal(line.split(' '), { cwd })).toMatch(message);
    expect(existsSync(join(cwd, 's'))).toBe(false);
  });
});

describe('a server', () => {
  it('refuses a second on its socket, and goes on', async () => {
    const server = await startServer();
    const cwd = scratchFolder();
    expect(refusal(['--serve', server.socket, '--save', 'saved'], { cwd })).toMatch(
      /a server is there already/,
    );
    expect(existsSync(join(cwd, 'saved'))).toBe(false);
    expect(server.run(['echo', 'alive']).stdout).toBe('alive\n');
  });

  it('tells its clients when it is killed, and the next takes its socket', async () => {
    const first = await startServer();
    const client = first.start(['./box', 'pause']);
    await heard(client, 'ready');
    first.child.kill('SIGKILL');
    expect(await client.ended).toMatchObject({
      status: 125,
      stderr: expect.stringMatching(/the server has gone/),
    });
    expect(first.run(['true']).stderr).toMatch(/start one with xrun --serve/);
    const second = await startServer([], { folder: first.folder });
    expect(second.run(['true']).status).toBe(0);
  });

  it("ends at the guest's shutdown, and has saved everything when the client that asked for it ends", async () => {
    const saved = join(scratchFolder(), 'saved');
    const server = await startServer(['--save', saved]);
    const other = server.start(['sh', '-c', 'exec 3>/etc/open; echo half >&3; ./box pause']);
    await heard(other, 'ready');
    expect(server.sh('echo whole >/etc/closed; ./box halt; :')).toMatchObject({ status: 0 });
    expect(xrun(['--save', saved, 'cat', '/etc/closed', '/etc/open'])).toMatchObject({
      stdout: 'whole\nhalf\n',
      stderr: '',
    });
    expect(await other.ended).toMatchObject({ status: 137, stderr: 'xrun: the system has been shut down\n' });
    expect(await server.ended).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/Normal System Shutdown/),
    });
  });

  it('gives a client only login, as the super-user, with nothing of its choosing', async () => {
    const root = scratchFolder();
    mkdirSync(join(root, 'etc'));
    writeFileSync(join(root, 'etc/login'), 'id; pwd; read name; echo "hello $name"\n');
    const server = await startServer(['--root', root, '--login', '--uid', '200']);
    expect(server.run([], { input: 'ann\n' }).stdout).toMatch(/^uid=0.*\n\/\nhello ann\n$/);
    for (const choice of ['sh', '--uid=0', '--gid=0', '--env=IFS=/', '--cwd=/tmp', '--demo'])
      expect(refusal(server.args([choice]))).toMatch(/offers only its login/);
  });

  it('traces the programs of all its clients', async () => {
    const server = await startServer(['--trace=write']);
    for (const word of ['one', 'two']) expect(server.run(['./box', 'args', word]).stderr).toBe('');
    await heard(server, 'write(1, "two", 3)', 'stderr');
  });
});

describeOnPosix('a server on a POSIX host', () => {
  it('on SIGTERM lets programs save their work, kills the rest, keeps it all and removes its socket', async () => {
    const saved = join(scratchFolder(), 'saved');
    const server = await startServer(['--save', saved]);
    const clients = [
      'trap "echo term >/etc/a; exit 1" 15; echo ready; read line',
      'trap "" 15; trap "echo hup >/etc/b; exit 2" 1; echo ready; read line',
      'trap "" 1 15; echo open >/etc/c; exec ./box spin',
    ].map((script) => server.start(['sh', '-c', script]));
    for (const client of clients) await heard(client, 'ready');
    expect((await server.stop()).status).toBe(0);
    const endings = await Promise.all(clients.map(({ ended }) => ended));
    expect(endings.map(({ status }) => status)).toEqual([1, 2, 137]);
    for (const { stderr } of endings) expect(stderr).toMatch(/^xrun: the server has been stopped$/m);
    expect(existsSync(server.socket)).toBe(false);
    expect(xrun(['--save', saved, 'cat', '/etc/a', '/etc/b', '/etc/c'])).toMatchObject({
      stdout: 'term\nhup\nopen\n',
      stderr: '',
    });
  });

  it('says what it had only in memory', async () => {
    const server = await startServer();
    server.sh('echo x >/etc/note');
    expect((await server.stop()).stderr).toMatch(/now gone: \/etc\/note/);
  });

  it('keeps its socket to its owner whatever the mask, unless a group is named', async () => {
    const mask = process.umask(0);
    const starting = startServer();
    process.umask(mask);
    const server = await starting;
    expect(statSync(server.socket).mode & 0o777).toBe(0o600);
    server.sh('umask 0; echo >made');
    expect(statSync(join(server.folder, 'made')).mode & 0o777).toBe(0o666);
    const gid = process.getuid() === 0 ? 54321 : process.getgid();
    const { mode, gid: given } = statSync((await startServer(['--group', String(gid)])).socket);
    expect([mode & 0o777, given]).toEqual([0o660, gid]);
  });

  it('refuses a socket that it cannot make, and harms no other file', () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'ledger'), 'the only copy');
    chmodSync(join(cwd, 'ledger'), 0o644);
    expect(refusal(['--serve', 'ledger'], { cwd })).toMatch(/ledger: is not a socket, and is left as it is/);
    expect(refusal(['--attach', 'ledger'], { cwd })).toMatch(/ledger: is not a socket/);
    expect(readFileSync(join(cwd, 'ledger'), 'latin1')).toBe('the only copy');
    expect(refusal(['--serve', 'absent/s'], { cwd })).toMatch(/no such folder/);
    for (const option of ['--serve', '--attach'])
      expect(refusal([option, 's'.repeat(120)], { cwd })).toMatch(/may have 10\d bytes, and this has 120/);
    expect(refusal(['--serve', 's', '--group', 'no-such-group'], { cwd })).toMatch(/--group no-such-group/);
    expect(existsSync(join(cwd, 's'))).toBe(false);
  });

  it('takes a number for the name of a file, never for a port', async () => {
    const cwd = scratchFolder();
    await heard(startXrun(['--serve', '8023'], { cwd }), 'serving on', 'stderr');
    expect(statSync(join(cwd, '8023')).isSocket()).toBe(true);
    expect(xrun(['--attach', '8023', 'true'], { cwd }).status).toBe(0);
  });

  it("leaves another server's socket, which has taken the name of its own", async () => {
    const first = await startServer();
    rmSync(first.socket);
    const second = await startServer([], { folder: first.folder });
    await first.stop();
    expect(second.run(['true']).status).toBe(0);
  });
});
