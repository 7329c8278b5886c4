import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ENOENT, ENOEXEC } from '../../src/abi/errno.js';
import { attempt } from '../../src/commands/runtime/errors.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { boot, install, runIn } from './support.js';

const BOX = readFileSync(projectPath('fixtures/command/box'));
const box = { content: BOX, mode: 0o755 };
const ELF = { content: `\x7fELF${'\0'.repeat(60)}`, mode: 0o755 };

/** Runs a Command, and answers its result with what xrun said. */
async function probe(command, settings = {}, options = {}) {
  const warnings = [];
  const system = await boot({ ...settings, onWarning: (message) => warnings.push(message) });
  install(system, 'probe', command);
  return { ...(await runIn(system, ['probe'], options)), warnings };
}

function folderWithBin() {
  const root = scratchFolder();
  mkdirSync(join(root, 'bin'));
  return root;
}

describe("a user's own program", () => {
  const execCat = (self) => self.exec('/bin/cat', ['cat', 'exit', '9']);

  it.each(['/bin', '/usr/bin', '/etc', '/u/app'])('wins from %s', async (directory) => {
    const env = { PATH: '/bin:/usr/bin:/etc:/u/app' };
    expect((await probe(execCat, { files: { [`${directory}/cat`]: box } }, { env })).status).toBe(9);
  });

  it('wins from the current directory as PROGRAM, but not in an exec', async () => {
    const files = { '/work/cat': box };
    expect((await runIn(await boot({ files }), ['cat', 'exit', '9'], { cwd: '/work' })).status).toBe(9);
    expect((await probe(execCat, { files }, { cwd: '/work' })).stderr).toContain('cannot open exit');
  });

  it('gives way to ours for ps, and its file is still its own', async () => {
    const system = await boot({ files: { '/bin/ps': box } });
    expect((await runIn(system, ['ps', 'exit', '9'])).status).not.toBe(9);
    expect(Buffer.from(system.files.bytes('/bin/ps')).equals(BOX)).toBe(true);
  });
});

describe('the file of a supplied command', () => {
  it('is listed beside those of a host folder, and never written there', async () => {
    const root = folderWithBin();
    writeFileSync(join(root, 'bin/mine'), '');
    const system = await boot({ roots: [root] });
    expect(system.files.list('/bin')).toEqual(expect.arrayContaining(['mine', 'cat']));
    await runIn(system, ['cat']);
    expect(readdirSync(join(root, 'bin'))).toEqual(['mine']);
  });

  it('gives way to a file that is made under its name, which reaches the host', async () => {
    const root = folderWithBin();
    const command = function* (self) {
      yield* self.write(yield* self.creat('/bin/cat'), 'mine');
      return 0;
    };
    await probe(command, { roots: [root] });
    expect(readFileSync(join(root, 'bin/cat'), 'utf8')).toBe('mine');
  });

  it('can be changed and removed for one run, with nothing saved', async () => {
    const save = scratchFolder();
    const system = await boot({ save });
    const process = system.process();
    expect((await process.chmod('/bin/true', 0o700)).state).toBe('returned');
    expect((await process.unlink('/bin/cat')).state).toBe('returned');
    expect(system.files.stat('/bin/cat')).toBeUndefined();
    await system.close();
    expect(readFileSync(join(save, 'journal'), 'utf8')).not.toMatch(/cat|true/);
  });
});

describe('an exec that fails', () => {
  it('is explained once, and still gives its errno', async () => {
    const child = function* (self) {
      return (yield* attempt(self.exec('/elf', ['elf']))) === ENOEXEC ? 0 : 1;
    };
    const command = function* (self) {
      yield* self.fork(child);
      yield* self.fork(child);
      return (yield* self.wait()).code + (yield* self.wait()).code;
    };
    expect(await probe(command, { files: { '/elf': ELF } })).toMatchObject({
      status: 0,
      warnings: [expect.stringMatching(/^\/elf: is an ELF file/)],
    });
  });

  it('names a standard command that is lacking, and no other', async () => {
    const command = function* (self) {
      for (const path of ['/bin/awk', '/usr/bin/awk', '/bin/frob'])
        expect(yield* attempt(self.exec(path, ['x']))).toBe(ENOENT);
      return 0;
    };
    expect((await probe(command)).warnings).toEqual([expect.stringMatching(/^awk: .* does not supply/)]);
  });

  it('names a standard command that is lacking as PROGRAM too', async () => {
    const system = await boot();
    await expect(system.run('awk')).rejects.toThrow(/not found.*give a --root that has it/);
  });

  it('is not mentioned when the search ends at a script', async () => {
    const command = function* (self) {
      for (const path of ['/bin/copy', '/copy']) yield* attempt(self.exec(path, ['copy']));
      return 0;
    };
    expect((await probe(command, { files: { '/copy': { content: ':\n', mode: 0o755 } } })).warnings).toEqual(
      [],
    );
  });

  it('is not mentioned when a later one succeeds', async () => {
    const command = function* (self) {
      for (const path of ['/elf', '/bin/awk', '/bin/true']) yield* attempt(self.exec(path, ['x']));
    };
    expect(await probe(command, { files: { '/elf': ELF } })).toMatchObject({ status: 0, warnings: [] });
  });
});
