import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { O_RDONLY, O_WRONLY } from '../../src/abi/flags.js';
import { MNTTAB, USER_PROCESS, UTMP } from '../../src/abi/system-files.js';
import { boot } from '../commands/support.js';
import { scratchFolder } from '../support/cli.js';
import { describeWithMedia, releaseImages } from '../support/needs.js';

function blankDisk() {
  const path = join(scratchFolder(), 'disk.img');
  writeFileSync(path, new Uint8Array(1024));
  return path;
}

describe('/etc/utmp', () => {
  it.each(['xenix3', 'systemV'])('has a record for each terminal, as %s lays it out', async (version) => {
    const system = await boot({ version, files: { '/etc/passwd': 'root::0:0::/:\nann::7:7::/:\n' } });
    system.process({ terminal: system.terminal() });
    const process = system.process({ terminal: system.terminal(), uid: 7 });
    const bytes = (await process.read((await process.open('/etc/utmp', O_RDONLY)).value, 500)).value;
    const format = UTMP[version];
    expect([1, 2].map((slot) => format.read(bytes.subarray(slot * format.size)))).toMatchObject([
      { line: 'console', user: 'root' },
      { line: 'tty02', user: 'ann', ...(version === 'systemV' && { type: USER_PROCESS, pid: process.pid }) },
    ]);
  });
});

it('lists the root in /etc/mnttab', async () => {
  expect(MNTTAB.read((await boot()).files.bytes('/etc/mnttab'))).toMatchObject({
    device: 'root',
    directory: '/',
  });
});

describe('a floppy device', () => {
  it("answers to the drive's other names, but for those given to another disk", async () => {
    const [first, second] = [blankDisk(), blankDisk()];
    const devices = [
      { guest: '/dev/fd048', host: second },
      { guest: '/dev/fd0', host: first },
    ];
    const process = (await boot({ devices })).process();
    for (const name of ['rfd096ds15', 'rfd048'])
      await process.write((await process.open(`/dev/${name}`, O_WRONLY)).value, name);
    expect([first, second].map((path) => readFileSync(path, 'latin1').split('\0')[0])).toEqual([
      'rfd096ds15',
      'rfd048',
    ]);
  });

  it('is asked for, once, when a program writes to a drive that is not there', async () => {
    const warnings = [];
    const system = await boot({ onWarning: (message) => warnings.push(message) });
    await system.run('/bin/sh', { args: ['-c', 'echo a >/dev/rct0; echo b >/dev/rct0; echo c >/dev/null'] });
    expect(warnings).toEqual([expect.stringMatching(/^\/dev\/rct0: is no device.*--device \/dev\/rct0=/)]);
  });

  it('has one writer at a time, and any number of readers', async () => {
    const device = { guest: '/dev/fd0', host: blankDisk() };
    const writer = await boot({ devices: [device] });
    await expect(boot({ devices: [device] })).rejects.toThrow('another command has it as a device');
    await boot({ devices: [{ ...device, readOnly: true }] });
    await writer.close();
    await boot({ devices: [device] });
  });
});

const RELEASES = {
  'sco-286-2.3.2d': ['N1-BOOT', 'N2', 'N3', 'B1', 'B2', 'X1', 'X2', 'X3', 'X4'],
  'ibm-1.0': ['BOOT', 'BASE1', 'BASE2', 'BASE3', 'EXT1', 'EXT2'].map((disk) => `IBM-XENIX-100-${disk}`),
};

describeWithMedia('a system made of floppies', () => {
  describe.each(Object.entries(RELEASES))('%s', (release, disks) => {
    const bootRelease = () =>
      boot({ roots: disks.map((disk) => join(releaseImages(release), `${disk}.img`)) });

    it('delivers the mail of an ordinary user', async () => {
      const system = await bootRelease();
      await system.run('sh', { args: ['-c', 'echo hello | mail root; sleep 5'], uid: 3 });
      expect(system.files.text('/usr/spool/mail/root')).toMatch(/^From bin [^]*hello/);
    });

    it('runs a job of at, through cron', async () => {
      const script = '/etc/cron; sleep 3; echo "echo ran >/tmp/out" | at 0010; sleep 1000; kill -9 -1';
      const system = await bootRelease();
      await system.run('sh', { args: ['-c', script] });
      expect(system.files.text('/tmp/out')).toBe('ran\n');
    });

    it('knows who is on the console', async () => {
      const system = await bootRelease();
      const terminal = system.terminal();
      await system.run('who', { args: ['am', 'i'], terminal, uid: 3 });
      expect(terminal.lines[0]).toMatch(/^bin +console/);
    });
  });
});
