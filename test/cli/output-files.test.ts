import { closeSync, linkSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scratchFolder, xrun } from '../support/cli.js';
import { BOX, box } from './support.js';

const TRACE = '[pid 7] exit(0) = ?\n';
const BINARIES = [
  ['a program', readFileSync(BOX)],
  ['an image', Buffer.alloc(4096)],
  ['a script', Buffer.from('#!/bin/sh\n')],
];

function folderWith(content) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'it'), content);
  return cwd;
}

function expectRefusal({ status, stderr }, cwd, content, reason) {
  expect([status, stderr]).toEqual([125, expect.stringContaining(reason)]);
  expect(readFileSync(join(cwd, 'it')).equals(Buffer.from(content))).toBe(true);
}

describe('--trace-file', () => {
  it.each([...BINARIES, ['notes', 'ledger'], ['a trace with notes added', `${TRACE.repeat(999)}mine\n`]])(
    'leaves %s alone',
    (_what, content) => {
      const cwd = folderWith(content);
      expectRefusal(box('exit 0', ['--trace-file', 'it'], { cwd }), cwd, content, 'other than a trace');
    },
  );

  it('leaves an old trace alone when it is the input, by any name', () => {
    const cwd = folderWith(TRACE);
    linkSync(join(cwd, 'it'), join(cwd, 'same'));
    expectRefusal(box('cat same', ['--trace-file', 'it'], { cwd }), cwd, TRACE, 'also an input');
  });

  it.each(['', TRACE.repeat(999), `${TRACE}[pid 7] wri`])('replaces old trace %#', (content) => {
    const cwd = folderWith(content);
    expect(box('exit 4', ['--deterministic', '--trace=exit', '--trace-file', 'it'], { cwd }).status).toBe(4);
    expect(readFileSync(join(cwd, 'it'), 'latin1')).toBe(
      '[pid 100] exit(4) = ?\n[pid 100] +++ exited with 4 +++\n',
    );
  });

  it('adds to the file that standard output goes to', () => {
    const cwd = folderWith('log\n');
    const log = openSync(join(cwd, 'it'), 'a');
    box('both', ['--deterministic', '--trace=exit', '--trace-file', 'it'], {
      cwd,
      stdio: ['pipe', log, 'pipe'],
    });
    closeSync(log);
    expect(readFileSync(join(cwd, 'it'), 'latin1')).toMatch(/^log\nac\[pid 100\] exit/);
  });
});

describe('--printer', () => {
  const print = (cwd, ...args) =>
    xrun(['--printer', 'it', BOX, 'put', '/dev/lp', ...args], { cwd, input: 'job' });

  it.each(BINARIES)('leaves %s alone', (_what, content) => {
    const cwd = folderWith(content);
    expectRefusal(print(cwd), cwd, content, 'other than printed text');
  });

  it('leaves an input alone', () => {
    const cwd = folderWith('report');
    expectRefusal(print(cwd, 'it'), cwd, 'report', 'also an input');
  });

  it.each(['text\r\0\0\f', '\x1bK\x02\0\xff\0'])('adds to the earlier jobs %j', (content) => {
    const cwd = folderWith(content);
    expect(print(cwd).status).toBe(0);
    expect(readFileSync(join(cwd, 'it'), 'utf8')).toBe(`${content}job`);
  });
});
