import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { boot, program } from './support.js';

const run = async (name, options, systemOptions) => (await boot(systemOptions)).run(program(name), options);

describe('run', () => {
  it('feeds input and gives back output, as text and as bytes', async () => {
    const input = 'é'.repeat(5000);
    expect(await run('copy', { input })).toMatchObject({
      status: 0,
      signal: undefined,
      stdout: input,
      stderr: '',
      trace: [],
    });
    expect((await run('copy', { input: Uint8Array.of(255, 0) })).stdoutBytes).toEqual(Uint8Array.of(255, 0));
  });

  it('passes arguments, environment and ids, and gives the exit code', async () => {
    const options = { args: ['a', 'b c'], env: { NEW: '1', TERM: undefined }, uid: 1, euid: 2, gid: 3 };
    const { status, stdout } = await run('report', options);
    expect(status).toBe(2);
    expect(stdout).toMatch(/report a b c\nenv PATH=.* NEW=1\npid \d+\nuid 1 2\ngid 3 3\nopen 0 1 2\n/);
    expect(stdout).not.toContain('TERM');
  });

  it('starts in `cwd`, and keeps stderr apart', async () => {
    const files = { '/home/file': { content: 'text', mode: 0o600 } };
    expect((await run('copy', { args: ['file'], cwd: '/home' }, { files })).stdout).toBe('text');
    const refused = await run('copy', { args: ['file'], cwd: '/home', uid: 1 }, { files });
    expect(refused).toMatchObject({ status: 13, stdout: '', stderr: 'open failed\n' });
  });

  it('takes a guest path, a name on PATH, or bytes', async () => {
    const content = readFileSync(program('copy'));
    const system = await boot({ files: { '/bin/cat': { content, mode: 0o755 } } });
    for (const given of ['/bin/cat', 'cat', content])
      expect((await system.run(given, { input: 'x' })).stdout).toBe('x');
  });

  it('names a fatal signal and the fault behind it', async () => {
    const result = await run('crash', { trace: true });
    expect(result).toMatchObject({ status: 139, signal: 'SIGSEGV', stoppedBy: undefined });
    expect(result.fault).toMatch(/protection fault at 003f:\w{4} \(mov /i);
    expect(result.trace.slice(-2)).toMatchObject([
      { type: 'signal', signal: 'SIGSEGV', fault: result.fault },
      { type: 'exit', signal: 'SIGSEGV' },
    ]);
  });

  it('traces calls with their arguments, results and errnos', async () => {
    const { trace } = await run('copy', { args: ['/in', '/no/out'], trace: true }, { files: { '/in': '' } });
    expect(trace.filter(({ name }) => name === 'open' || name === 'creat')).toMatchObject([
      { type: 'call', name: 'open', args: { path: '"/in"', flags: 'O_RDONLY' }, result: 3 },
      { type: 'call', name: 'creat', args: { path: '"/no/out"', mode: '0666' }, errno: 'ENOENT' },
    ]);
    expect(trace.at(-1)).toEqual({ type: 'exit', pid: trace[0].pid, status: 2 });
  });

  it('talks to a terminal', async () => {
    const system = await boot();
    const terminal = system.terminal();
    const running = system.run(program('copy'), { terminal });
    terminal.type('hello\n');
    await terminal.waitFor('hello\nhello');
    terminal.press('Ctrl+D');
    expect(await running).toMatchObject({ status: 0, stdout: '' });
  });

  it('runs beside guest processes, and can be woken by one', async () => {
    const system = await boot({ files: { '/fifo': { mode: 0o10666 } } });
    const running = system.run(program('copy'), { args: ['/fifo'] });
    const writer = system.process();
    const { value: fd } = await (await writer.creat('/fifo', 0)).woken();
    await writer.write(fd, 'through');
    await writer.close(fd);
    expect((await running).stdout).toBe('through');
  });
});

describe.each(['interpreter', 'translator'])('a runaway under the %s', (engine) => {
  const KILLED = { status: 137, signal: 'SIGKILL' };

  it.each([false, true])(
    'is stopped by a time limit, children too (deterministic: %s)',
    async (deterministic) => {
      const system = await boot({ engine, deterministic });
      const bystander = system.process();
      expect(await system.run(program('spin'), { timeout: 50 })).toMatchObject({
        ...KILLED,
        stoppedBy: 'timeout',
      });
      expect(await system.run(program('idle'), { timeout: 10 })).toMatchObject({
        ...KILLED,
        stoppedBy: 'timeout',
      });
      expect(await bystander.getpid()).toSucceed();
    },
  );

  it('is stopped by an AbortSignal, and keeps what it wrote', async () => {
    const system = await boot({ engine, deterministic: true });
    const controller = new AbortController();
    const running = system.run(program('spin'), { signal: controller.signal });
    await system.process().getpid();
    controller.abort();
    expect(await running).toMatchObject({ ...KILLED, stoppedBy: 'abort', stdout: 'begun\n' });
    const again = await system.run(program('spin'), { signal: controller.signal });
    expect(again).toMatchObject({ ...KILLED, stoppedBy: 'abort', stdout: '' });
  });
});

describe('the deterministic mode', () => {
  const race = (options, ...args) => run('race', { args, trace: true }, options);
  const SEEDS = Array.from({ length: 12 }, (_, index) => index + 1);
  const totals = (...args) =>
    Promise.all(SEEDS.map(async (seed) => Number((await race({ seed }, ...args)).stdout)));

  it.each([{ deterministic: true }, { seed: 7 }])(
    'makes two runs the same, under either engine: %o',
    async (options) => {
      const first = await race({ ...options, engine: 'interpreter' });
      expect(new Set(first.trace.map(({ pid }) => pid))).toEqual(new Set([100, 101]));
      expect(await race({ ...options, engine: 'interpreter' })).toEqual(first);
      expect(await race({ ...options, engine: 'translator' })).toEqual(first);
    },
  );

  it('lets alarm(60) pass within a time limit of half that', async () => {
    const { stdout, trace } = await run('timer', { timeout: 30_000, trace: true }, { deterministic: true });
    expect(stdout).toBe(` ${Date.UTC(1985, 0, 1) / 1000} 60`);
    expect(trace.filter(({ name, signal }) => name === 'pause' || signal)).toMatchObject([
      { type: 'sleep' },
      { type: 'call', errno: 'EINTR' },
      { type: 'signal', signal: 'SIGALRM' },
    ]);
  });

  it('starts the clock at `date`', async () => {
    expect((await run('timer', {}, { deterministic: true, date: new Date(1e12) })).stdout).toBe(
      ' 1000000000 60',
    );
  });

  it('exposes with some seed a race that the fixed schedule hides, and that a lock cures', async () => {
    expect((await race({ deterministic: true })).stdout).toBe(' 10');
    const unlocked = await totals();
    expect(Math.min(...unlocked)).toBeLessThan(10);
    expect(new Set(unlocked).size).toBeGreaterThan(1);
    expect(await totals('lock')).toEqual(SEEDS.map(() => 10));
  });
});

describe('injection', () => {
  it('fails the chosen call of a program, which then has no effect', async () => {
    const system = await boot({ files: { '/in': 'x'.repeat(2000) }, inject: ['write:error=ENOSPC:when=3'] });
    const { status, trace } = await system.run(program('copy'), { args: ['/in', '/out'], trace: true });
    expect(status).toBe(28);
    expect(trace.filter(({ injected }) => injected)).toMatchObject([{ name: 'write', errno: 'ENOSPC' }]);
    expect(system.files.stat('/out').size).toBe(1024);
  });

  it.each([
    ['', 'xxxxxxx'],
    [':when=3', '..x....'],
    [':when=3+', '..xxxxx'],
    [':when=3..5', '..xxx..'],
    [':when=3+2', '..x.x.x'],
  ])('follows "sync,umask:error=EIO%s" across processes until it is taken away', async (when, expected) => {
    const system = await boot();
    const [first, second] = [system.process(), system.process()];
    const remove = system.inject(`sync,umask:error=EIO${when}`);
    let seen = '';
    for (let turn = 0; turn < 7; turn++)
      seen += (await (turn % 2 ? first.sync() : second.umask(0))).errno === 'EIO' ? 'x' : '.';
    expect(seen).toBe(expected);
    remove();
    expect([(await first.sync()).errno, (await first.sync()).errno]).toEqual([undefined, undefined]);
  });
});
