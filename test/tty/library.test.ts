import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { createSystem } from 'xrun';
import { toByteString } from '../../src/base/bytes.js';
import { projectPath } from '../support/cli.js';

const fixture = (name) => readFileSync(projectPath(`fixtures/terminal/${name}`));

it('scripts a full-screen program', async () => {
  const system = await createSystem();
  const terminal = system.terminal();
  const run = system.run(fixture('form'), { terminal });
  await terminal.waitFor('Ready');
  expect(terminal.lines[1]).toBe('│ Café │');
  terminal.press('Shift+F1');
  await terminal.waitFor('keys 27 91 89.');
  terminal.type('x');
  expect((await run).status).toBe(0);
});

it('hangs up on a program', async () => {
  const system = await createSystem();
  const terminal = system.terminal();
  const run = system.run(fixture('prompt'), { terminal });
  await terminal.waitFor('> ');
  terminal.hangUp();
  expect((await run).signal).toBe('SIGHUP');
});

describe('lp and lpr', () => {
  it.each([
    ['lp', [], ['input'], ''],
    ['lp', ['-s', '-dlaser', '-t', 'title', '/tmp/a', '-n2'], ['A\xff', 'A\xff'], ''],
    ['lp', ['-n', '2'], ['input', 'input'], ''],
    ['lpr', ['-n', '/tmp/a', '-'], ['A\xff', 'input'], ''],
    ['lpr', ['/tmp/none', '/tmp/a'], ['A\xff'], 'lpr: cannot open /tmp/none\n'],
    ['lpr', ['-z'], [], 'lpr: unknown option -z\n'],
    ['lpr', ['-r', '/tmp/a', '/tmp/a'], ['A\xff'], 'lpr: cannot open /tmp/a\n'],
  ])('%s %j', async (name, args, jobs, complaint) => {
    const system = await createSystem();
    system.files.write('/tmp/a', Uint8Array.of(65, 0xff));
    const { status, stderr } = await system.run(name, { args, input: 'input' });
    expect([system.printJobs.map(toByteString), stderr, status === 0]).toEqual([
      jobs,
      complaint,
      complaint === '',
    ]);
  });
});
