import { expect, it } from 'vitest';
import { boot } from '../api/support.js';

async function shownBy(system, script, terminal = system.terminal()) {
  await system.run('/bin/sh', { args: ['-c', script], terminal });
  return terminal.text;
}

it('gives a line that has hung up to the next terminal, and takes its user out of who', async () => {
  const system = await boot();
  const terminals = [system.terminal(), system.terminal(), system.terminal()];
  for (const terminal of terminals) await shownBy(system, 'true', terminal);
  terminals[1].hangUp();
  expect((await system.run('who')).stdout.match(/console|tty\d+/g)).toEqual(['console', 'tty03']);
  expect(await shownBy(system, 'tty; who | wc -l')).toMatch(/^\/dev\/tty02\n +3$/);
});

it("keeps a process that outlives a hang-up from the next user's screen", async () => {
  const system = await boot();
  const first = system.terminal();
  const script =
    'trap "" 1; echo ready; read line; until test -f /tmp/next; do :; done; echo a; echo b >/dev/tty';
  const survivor = system.run('/bin/sh', { args: ['-c', script], terminal: first });
  await first.waitFor('ready');
  first.hangUp();
  const second = system.terminal();
  await shownBy(system, 'tty; touch /tmp/next', second);
  await survivor;
  expect(second.text).toBe('/dev/console');
});

it('never runs out of lines, nor into the numbers of other devices, while terminals fall idle', async () => {
  const system = await boot();
  const names = new Set();
  for (let count = 0; count < 800; count++) {
    const terminal = system.terminal();
    await system.run('tty', { terminal });
    names.add(terminal.text);
  }
  expect([...names].filter((name) => !/^\/dev\/(console|tty\d+)$/.test(name))).toEqual([]);
  expect(names.size).toBe(256);
});

it('lets /etc/utmp be locked by a link, as the C library does before it writes a record', async () => {
  const system = await boot();
  const script = 'cd /etc; ln utmp utmp.lck && cmp utmp utmp.lck && rm utmp.lck && echo utmp*';
  expect(await shownBy(system, script)).toBe('utmp');
});
