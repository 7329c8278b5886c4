import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createSystem } from '../../src/index.js';
import { projectPath } from '../support/cli.js';

const program = readFileSync(projectPath('fixtures/kernel/inspect'));

async function inspect(action, options) {
  const system = await createSystem({ deterministic: true, ...options });
  onTestFinished(() => system.close());
  return { system, ...(await system.run(program, { args: [action], cwd: '/tmp', timeout: 60_000 })) };
}

describe.each(['interpreter', 'translator'])('under the %s', (engine) => {
  it('a debugger sets a breakpoint, walks frames, steps and sets a register', async () => {
    expect((await inspect('debug', { engine })).stdout.split('\n')).toEqual([
      "the parent's own text still runs: 1",
      'bytes past the breakpoint: 1',
      'called from outer: 1',
      'with its argument: 1',
      'and that from debug: 1',
      'bytes pushed by one step: 2',
      'exit code, once inner was made to return 41: 42',
      '',
    ]);
  });

  it('profil counts ticks where the time goes', async () => {
    const [inside, outside] = (await inspect('profile', { engine })).stdout.match(/\d+/g).map(Number);
    expect(inside).toBeGreaterThanOrEqual(48);
    expect(outside).toBeLessThanOrEqual(2);
  });
});

describe('a core file', () => {
  const USER_AREA_SIZE = 0x6e4;
  const REGISTERS_POINTER = 0x520;

  it('holds the registers, a descriptor table that gives its own size, and the data', async () => {
    const { system, signal, fault } = await inspect('fault', { core: true });
    expect(signal).toBe('SIGSEGV');
    const core = Buffer.from(system.files.bytes('/tmp/core'));
    const registers = core.readUInt16LE(REGISTERS_POINTER);
    const [ip, cs] = [6, 8].map((at) =>
      core
        .readUInt16LE(registers + at)
        .toString(16)
        .padStart(4, '0'),
    );
    expect(fault).toContain(`${cs}:${ip}`);

    const sizeOf = (selector) => core.readUInt16LE(USER_AREA_SIZE + (selector & ~7)) + 1;
    const data = core.subarray(USER_AREA_SIZE + sizeOf(0x0c));
    expect(data).toHaveLength(sizeOf(0x47));
    expect(data.toString('latin1')).toContain('**marked');
  });

  it('is not written unless asked for', async () => {
    const { system, signal } = await inspect('fault', {});
    expect(signal).toBe('SIGSEGV');
    expect(system.files.list('/tmp')).toEqual([]);
  });
});
