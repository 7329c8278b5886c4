// XENIX's own programs, today, on a system that was never installed.
import { describe, expect, it } from 'vitest';
import { toByteString } from '../../src/base/bytes.js';
import { boot, runIn } from '../commands/support.js';
import { describeWithMedia, media } from '../support/needs.js';
import { floppiesOf } from './media.js';

const NEW_YEARS_EVE = new Date('2026-12-31T22:50Z');
const bootFrom = (release) => boot({ roots: floppiesOf(media, release), date: NEW_YEARS_EVE });
const printed = async (system, script) =>
  (await runIn(system, ['/bin/sh', '-c', script], { cwd: '/tmp' })).stdout;
const JOBS = 'echo "date >x" | at 2300; echo "date >y" | at 0010; sleep 7200; cat x y; kill -9 -1';
const JOBS_DONE = /Thu Dec 31 23:00:\d\d GMT 2026\nFri Jan {2}1 00:10:\d\d GMT 2027\n$/;

describeWithMedia('real programs after 1999', () => {
  describe.each(['ibm-1.0', 'ibm-2.0', 'sco-086-2.1.3', 'sco-286-2.3.2d'])('%s', (release) => {
    it('reads and writes years of two digits', async () => {
      const script = 'date +%D; touch 0229030400 a; touch 0102030499 b; ls -l a b; date 0102030427';
      expect(await printed(await bootFrom(release), script)).toMatch(
        /^12\/31\/26\n.* Feb 29 {2}2000 a\n.* Jan {2}2 {2}1999 b\nSat Jan {2}2 03:04:00 GMT 2027\n$/,
      );
    });

    it('runs the jobs of at', async () => {
      expect(await printed(await bootFrom(release), `/etc/cron; sleep 5; ${JOBS}`)).toMatch(JOBS_DONE);
    });

    it('delivers mail', async () => {
      const script = 'echo hello | mail root; sleep 20; cat /usr/spool/mail/root';
      expect(await printed(await bootFrom(release), script)).toMatch(
        /^From root Thu Dec 31 .* 2026\n[^]*\nhello\n/,
      );
    });
  });

  it.each(['ibm-1.0', 'ibm-2.0'])('keeps a history in the SCCS of %s', async (release) => {
    const script = `echo %E% >f; admin -if s.f; rm f; sleep 9000
      (get -e s.f; echo more >>f; delta -yx s.f) >/dev/null; get -s -p s.f; get -s -p -r1.1 s.f`;
    expect(await printed(await bootFrom(release), script)).toBe('27/01/01\nmore\n26/12/31\n');
  });

  it("runs SCO's at and cron with nothing else of their system", async () => {
    const { files } = await bootFrom('sco-286-2.3.2d');
    const copies = ['/usr/bin/at', '/etc/cron'].map((path) => [
      path,
      { content: files.bytes(path), mode: 0o755 },
    ]);
    const system = await boot({ files: Object.fromEntries(copies), date: NEW_YEARS_EVE });
    const output = await printed(system, `cron; sleep 5; ${JOBS}`);
    expect(output).toMatch(JOBS_DONE);
    expect(output).not.toMatch(/cannot/);
  });
});

describeWithMedia('a system that looks installed', () => {
  it("sorts and prints for a program from IBM's compiler, with no root", async () => {
    const ibm = await bootFrom('ibm-1.0');
    const source = `#include <stdio.h>
      FILE *popen();
      main() { FILE *lp; system("sort -o out in"); lp = popen("lp", "w"); fputs("bill", lp); exit(pclose(lp)); }\n`;
    ibm.files.write('/tmp/p.c', source);
    await printed(ibm, 'cc -o p p.c');
    const system = await boot({ files: { '/tmp/in': 'b\na\n' } });
    expect(await system.run(ibm.files.bytes('/tmp/p'), { cwd: '/tmp' })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect([system.files.bytes('/tmp/out'), ...system.printJobs].map(toByteString)).toEqual([
      'a\nb\n',
      'bill',
    ]);
  });

  it("lets SCO's login start a session, which who lists", async () => {
    const system = await bootFrom('sco-286-2.3.2d');
    system.files.write('/.profile', 'who am i; exit\n');
    const terminal = system.terminal();
    await system.run('/etc/login', { args: ['root'], terminal });
    expect(terminal.text).toMatch(/^root +console +Dec 31/m);
  });

  it("gives SCO's custom the free space where it looks for it", async () => {
    const system = await bootFrom('sco-286-2.3.2d');
    expect(Number(await printed(system, 'set -- `df /dev/root`; echo $3'))).toBeGreaterThan(100_000);
  });
});
