// The built-ins for variables, options and positional parameters.
import type { ByteString } from '../../../base/bytes.js';
import type { Sleeping } from '../../../base/wait-queue.js';
import { applyOptions, isOptionWord } from '../options.js';
import type { Shell } from '../shell.js';
import { listFunction } from '../syntax/listing.js';
import { parseNumber, ShellError } from '../unwinding.js';

const ALWAYS_SET = ['PATH', 'PS1', 'PS2', 'MAILCHECK', 'IFS'];

export function* set(shell: Shell, operands: readonly ByteString[]): Sleeping<number | void> {
  if (operands.length === 0) {
    const lines = shell.variables.sorted().map(([name, { value, body }]) => {
      if (body) return `${listFunction(name, body)}\n`;
      return value === undefined ? '' : `${name}=${value}\n`;
    });
    return yield* shell.print(lines.join(''));
  }
  const hasOptions = isOptionWord(operands[0]);
  if (hasOptions) applyOptions(shell.options, operands[0], 'set');
  // So "set --" leaves the parameters as they are.
  const parameters = hasOptions ? operands.slice(1) : operands;
  if (parameters.length > 0) shell.parameters = parameters;
}

export function shift(shell: Shell, [operand = '1']: readonly ByteString[]): void {
  const count = parseNumber(operand);
  const isTooMany = count > shell.parameters.length;
  shell.parameters = shell.parameters.slice(count);
  if (isTooMany) throw new ShellError(undefined, 'cannot shift');
}

export function markNames(
  shell: Shell,
  builtin: 'export' | 'readonly',
  names: readonly ByteString[],
): Sleeping<number> {
  const { variables } = shell;
  const attribute = builtin === 'export' ? 'isExported' : 'isReadOnly';
  for (const name of names) {
    if (builtin === 'export' && variables.find(name)?.body)
      throw new ShellError(undefined, 'cannot export functions');
    variables.mark(name, attribute);
  }
  const listed = names.length > 0 ? [] : variables.sorted().filter(([, variable]) => variable[attribute]);
  return shell.print(listed.map(([name]) => `${builtin} ${name}\n`).join(''));
}

export function unset(shell: Shell, names: readonly ByteString[]): number {
  for (const name of names) {
    if (ALWAYS_SET.includes(name)) throw new ShellError(name, 'cannot unset');
    if (name === 'SHELL') shell.refuseIfRestricted(name);
    shell.variables.unset(name);
  }
  return 0;
}
