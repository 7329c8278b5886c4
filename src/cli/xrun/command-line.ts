import { InputError } from '../../base/input-error.js';
import type { SystemOptions } from '../../system/options.js';
import { specOf, type GivenOptions, type OptionName } from './option-table.js';

export interface CommandLine {
  readonly options: GivenOptions;
  /** PROGRAM and its arguments. */
  readonly command: readonly string[];
  readonly lastOption?: OptionName | '--';
  /** In place of `options.root`, where images stood for PROGRAM or a wildcard was expanded. */
  readonly roots?: SystemOptions['roots'];
}

/**
 * Reads options up to PROGRAM. Undefined where it meets one that is not in the table, which is a
 * matter for yargs: that takes longer to load than a short program takes to run.
 */
export function readCommandLine(args: readonly string[]): CommandLine | undefined {
  const options: GivenOptions = {};
  const rest = [...args];
  let lastOption: OptionName | undefined;
  while (/^-./.test(rest[0] ?? '')) {
    const word = rest.shift()!;
    if (word === '--') return { options, command: rest, lastOption: word };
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
    lastOption = name as OptionName;
    (options[lastOption] ??= []).push(value);
  }
  return { options, command: rest, lastOption };
}
