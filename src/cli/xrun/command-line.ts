import { InputError } from '../../base/input-error.js';
import { specOf, type GivenOptions, type OptionName } from './option-table.js';

export interface CommandLine {
  readonly options: GivenOptions;
  /** PROGRAM and its arguments. */
  readonly command: readonly string[];
}

/**
 * Reads options up to PROGRAM. Undefined where it meets one that is not in the table, which is a
 * matter for yargs: that takes longer to load than a short program takes to run.
 */
export function readCommandLine(args: readonly string[]): CommandLine | undefined {
  const options: GivenOptions = {};
  const rest = [...args];
  while (/^-./.test(rest[0] ?? '')) {
    const word = rest.shift()!;
    if (word === '--') break;
    const [, name = '', attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const spec = specOf(name);
    if (!spec) return undefined;
    if (!spec.value && attached !== undefined) throw new InputError(`--${name} takes no value`);
    const value = attached ?? (spec.value && !spec.valueIsOptional ? rest.shift() : '');
    if (value === undefined || (attached === undefined && value.startsWith('--'))) {
      throw new InputError(`--${name} needs a value: --${name} ${spec.value}`);
    }
    if (spec.choices && !spec.choices.includes(value)) {
      throw new InputError(`--${name} must be one of ${spec.choices.join(', ')}, not "${value}"`);
    }
    (options[name as OptionName] ??= []).push(value);
  }
  return { options, command: rest };
}
