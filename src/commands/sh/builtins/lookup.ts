import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { locate, remember, rememberCommandsOf } from '../run/search.js';
import type { Shell } from '../shell.js';
import { listFunction } from '../syntax/listing.js';
import { ShellError } from '../unwinding.js';
import { BUILTINS } from './table.js';

export function* hash(shell: Shell, operands: readonly ByteString[]): Sleeping<number | void> {
  if (operands.length === 0) {
    const rows = [...shell.remembered.values()].map(
      ({ hits, dependsOnDirectory, cost, path }) =>
        `${hits}${dependsOnDirectory ? '*' : ''}\t${cost}\t${path}\n`,
    );
    return yield* shell.print(`hits\tcost\tcommand\n${rows.join('')}`);
  }
  for (const name of operands) {
    const body = shell.variables.find(name)?.body;
    if (name === '-r') shell.remembered.clear();
    else if (name.startsWith('-')) throw new ShellError(undefined, 'bad option(s)');
    else if (body) yield* rememberCommandsOf(shell, body);
    else if (!(yield* remember(shell, name))) throw new ShellError(name, 'not found');
  }
}

function* describe(shell: Shell, name: ByteString): Sleeping<ByteString> {
  if (BUILTINS.has(name)) return 'is a shell builtin';
  const body = shell.variables.find(name)?.body;
  if (body) return `is a function\n${listFunction(name, body)}`;
  const found = yield* locate(shell, name);
  if (typeof found === 'string') return 'not found';
  return shell.remembered.has(name) ? `is hashed (${found.path})` : `is ${found.path}`;
}

export function* type(shell: Shell, names: readonly ByteString[]): Sleeping<number> {
  let status = 0;
  for (const name of names) status = yield* shell.print(`${name} ${yield* describe(shell, name)}\n`);
  return status;
}
