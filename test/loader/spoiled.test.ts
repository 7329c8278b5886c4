import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadProgram } from '../../src/loader/load.js';
import { projectPath, scratchFolder, xrun, xtool } from '../support/cli.js';

const PROGRAM = readFileSync(projectPath('fixtures/command/box'));
const TEXT = PROGRAM.toString('latin1');
const latin1 = (text) => Buffer.from(text, 'latin1');
const UUENCODED = `begin 755 box\nM${'!'.repeat(60)}\nend\n`;

const SPOILED = {
  'a return has been put before every newline': latin1(TEXT.replaceAll('\n', '\r\n')),
  'returns have been taken out': latin1(TEXT.replaceAll('\r', '')),
  'newlines have been turned into returns': latin1(TEXT.replaceAll('\n', '\r')),
  'the eighth bit': PROGRAM.map((byte) => byte & 0x7f),
  'recoded as UTF-8': Buffer.from(TEXT),
  'saved as Unicode text': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
  'is uuencoded': latin1(`From: a friend\r\n\r\n${UUENCODED.replaceAll('\n', '\r\n')}`),
  base64: latin1(PROGRAM.toString('base64')),
};

it.each(Object.entries(SPOILED))('says of a program: %s', (cause, bytes) => {
  expect(() => loadProgram(bytes)).toThrow(cause);
});

it('loads a program that a transfer has only padded', () => {
  const padded = loadProgram(latin1(TEXT + '\x1a'.repeat(100)));
  expect(padded.entry).toEqual(loadProgram(PROGRAM).entry);
});

it('takes a script that carries an encoded file for a script', () => {
  expect(() => loadProgram(latin1(`uudecode <<'E'\n${UUENCODED}E\n`))).toThrow('is text');
});

it.each(['a return has been put before every newline', 'is uuencoded'])('both commands say: %s', (cause) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'it'), SPOILED[cause]);
  expect(xrun(['./it'], { cwd })).toMatchObject({ status: 126, stderr: expect.stringContaining(cause) });
  expect(xtool(['info', 'it'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});
