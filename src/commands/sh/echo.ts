import type { ByteString } from '../../base/bytes.js';
import { STDERR, STDOUT } from '../runtime/calls.js';
import type { Command } from '../runtime/command.js';

const ESCAPE = /\\(0[0-7]{0,3}|[bfnrtv\\]|c.*)/gs;
const CHARACTERS: Record<string, string> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  '\\': '\\',
};

/** What echo writes, and where. -n leaves out the newline, -e writes to standard error, and -u does nothing. */
export function echoOutput(args: readonly ByteString[]): { text: ByteString; descriptor: number } {
  let count = 0;
  while (/^-[neu]$/.test(args[count] ?? '')) count++;
  const options = args.slice(0, count);
  const line = args.slice(args[count] === '--' ? count + 1 : count).join(' ');
  const text = (options.includes('-n') ? line : `${line}\n`).replace(ESCAPE, (_, code: string) =>
    code[0] === 'c' ? '' : (CHARACTERS[code] ?? String.fromCharCode(parseInt(code, 8) & 0xff)),
  );
  return { text, descriptor: options.includes('-e') ? STDERR : STDOUT };
}

export const echo: Command = function* (self) {
  const { text, descriptor } = echoOutput(self.args.slice(1));
  yield* self.writer(descriptor).write(text);
  return 0;
};
