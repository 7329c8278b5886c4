import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { spawn } from '@lydell/node-pty';
import { expect, it, onTestFinished } from 'vitest';
import { describeOnPosix, itNeeding } from '../support/needs.js';
import { Window } from '../tty/window.js';
import { heard, patiently, startServer } from './support.js';

const printed = (server, name, text) =>
  patiently(() => expect(readFileSync(join(server.folder, name), 'latin1')).toBe(text));
const hasSerialLibrary = await import('@serialport/bindings-cpp').then(Boolean, () => false);

describeOnPosix("a server's devices", () => {
  it('prints for every client, by name and by device, and at its end delivers a job that is still open', async () => {
    const server = await startServer([
      '--printer',
      'usual',
      '--lp',
      'cheques=cheques',
      '--lp',
      'lp1=|cat >labels',
    ]);
    server.run(['lp', '-dcheques'], { input: 'pay\n' });
    await printed(server, 'cheques', 'pay\n');
    server.sh('echo label >/dev/lp1');
    await printed(server, 'labels', 'label\n');
    await heard(server.start(['sh', '-c', 'exec 3>/dev/lp; echo open >&3; echo ready; read line']), 'ready');
    expect((await server.stop()).status).toBe(0);
    await printed(server, 'usual', 'open\n');
  });

  it("prints through a client's terminal", async () => {
    const server = await startServer(['--printer', 'usual']);
    const script = String.raw`echo 'before\033[5ireceipt\033[4iafter'`;
    const window = Window.ofXrun(server.args(['--terminal', 'vt100', 'sh', '-c', script]));
    await window.waitFor('beforeafter');
    await printed(server, 'usual', 'receipt');
  });

  itNeeding('@serialport/bindings-cpp', hasSerialLibrary)(
    'gives each client in turn a serial port',
    async () => {
      const farEnd = spawn('/bin/sh', ['-c', 'tty; exec sleep 1000'], {});
      onTestFinished(() => farEnd.kill('SIGKILL'));
      let received = '';
      farEnd.onData((data) => (received += data));
      await patiently(() => expect(received).toMatch(/\n/));
      const server = await startServer(['--serial', `tty1a=${received.trim()}`]);
      for (const word of ['first', 'second']) {
        const client = server.start([
          'sh',
          '-c',
          `exec </dev/tty1a; echo ${word} >/dev/tty1a; read answer; echo "$answer"`,
        ]);
        await patiently(() => expect(received).toContain(word));
        farEnd.write(`${word} answered\n`);
        expect(await client.ended).toMatchObject({ status: 0, stdout: `${word} answered\n` });
      }
    },
  );
});
