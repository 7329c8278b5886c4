import { describe, expect, it } from 'vitest';
import { stubFor } from '../../src/commands/runtime/stub.js';
import { boot, runIn } from './support.js';

const SCRIPT = '#!/bin/csh\necho caf\xc3\xa9\n';
const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(latin1(text).toString(), 'utf16le');

/** cat stands in for the C shell, and so shows what a shell is given to read. */
function withCatAsCsh(script, onWarning) {
  const files = { '/bin/csh': { content: stubFor('cat'), mode: 0o755 }, '/JOB.SH': script };
  return boot({ files, onWarning });
}

describe('a script', () => {
  it.each([
    ['as it is', latin1(SCRIPT)],
    ['with CRLF', latin1(SCRIPT.replaceAll('\n', '\r\n'))],
    ['with returns alone', latin1(SCRIPT.replaceAll('\n', '\r'))],
    ['with a byte-order mark', latin1(`\xef\xbb\xbf${SCRIPT}`)],
    ['with Ctrl-Zs', latin1(`${SCRIPT}\x1a\x1a`)],
    ['in UTF-16', utf16(`\xef\xbb\xbf${SCRIPT.replaceAll('\n', '\r\n')}`)],
    ['in big-endian UTF-16 with no mark', utf16(SCRIPT).swap16()],
  ])('saved %s reaches the shell that it names as Unix text', async (_, bytes) => {
    const system = await withCatAsCsh(bytes);
    expect(await runIn(system, ['/JOB.SH'])).toEqual({ status: 0, stdout: SCRIPT, stderr: '' });
    expect((await runIn(system, ['cat', '/JOB.SH'])).stdout).toBe(bytes.toString('latin1'));
  });

  it('that is empty is mentioned, unless it is a command of the system, as `true` is', async () => {
    const warnings = [];
    const empty = { content: '', mode: 0o755 };
    const system = await boot({
      files: { '/ledger': empty, '/bin/true': empty },
      onWarning: (message) => warnings.push(message),
    });
    for (const program of ['/ledger', 'true']) expect((await runIn(system, [program])).status).toBe(0);
    expect(warnings).toEqual(['/ledger: is empty, so it does nothing']);
  });

  it('keeps a return that is meant', async () => {
    const script = '#!/bin/csh\necho a\r\n';
    expect((await runIn(await withCatAsCsh(script), ['/JOB.SH'])).stdout).toBe(script);
  });

  it('is refused when its interpreter is lacking', async () => {
    const system = await boot({ files: { '/job': '#!/usr/bin/env perl\n' } });
    await expect(system.run('/job')).rejects.toThrow('is a script for perl, which the guest lacks');
  });
});

it('keeps a shell from reading a program for another machine', async () => {
  const warnings = [];
  const system = await withCatAsCsh(`\x7fELF${'\0'.repeat(60)}`, (message) => warnings.push(message));
  expect((await runIn(system, ['csh', '/JOB.SH'])).stdout).toBe('');
  expect(warnings).toEqual([expect.stringMatching(/^\/JOB.SH: is an ELF file/)]);
});

describe('the supplied shell', () => {
  async function shell(script, files) {
    const warnings = [];
    const executables = Object.entries(files).map(([path, content]) => [path, { content, mode: 0o755 }]);
    const system = await boot({
      files: Object.fromEntries(executables),
      onWarning: (text) => warnings.push(text),
    });
    return { ...(await runIn(system, ['sh', '-c', script])), warnings };
  }

  it('runs a script from DOS that another starts, under its own name', async () => {
    expect(await shell('/job one', { '/job': utf16('echo $0 $1\r\n') })).toMatchObject({
      stdout: '/job one\n',
    });
  });

  it('has xrun say why a program cannot run, and why a command is not found', async () => {
    expect(await shell('/elf; /elf; awk', { '/elf': `\x7fELF${'\0'.repeat(60)}` })).toMatchObject({
      stderr: expect.stringMatching(/^(.*cannot execute\n){2}.*awk: not found\n$/),
      warnings: [
        expect.stringMatching(/^\/elf: is an ELF/),
        expect.stringMatching(/^awk: .*does not supply/),
      ],
    });
  });

  it("finds a user's script that wraps a supplied command, which then gets the real one", async () => {
    const files = { '/usr/bin/cat': 'echo wrapped; /bin/cat "$@"\n', '/text': 'text\n' };
    expect(await shell('cat /text', files)).toMatchObject({ stdout: 'wrapped\ntext\n', warnings: [] });
  });

  it('runs a script for a later shell, and says so', async () => {
    const warnings = [];
    const system = await boot({
      files: { '/job': '#!/bin/bash\necho hi\n' },
      onWarning: (text) => warnings.push(text),
    });
    expect((await runIn(system, ['/job'])).stdout).toBe('hi\n');
    expect(warnings).toEqual([expect.stringContaining('the Bourne shell is running it')]);
  });
});
