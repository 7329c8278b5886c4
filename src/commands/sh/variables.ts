import type { ByteString } from '../../base/bytes.js';
import type { Node } from './syntax/tree.js';
import { ShellError } from './unwinding.js';

/** A name holds a value or a function, never both. */
export interface Variable {
  readonly value?: ByteString;
  readonly body?: Node;
  /** The value in the shell's own environment, which is what programs get until the name is exported. */
  readonly inherited?: ByteString;
  readonly isExported?: boolean;
  readonly isReadOnly?: boolean;
}

export function checkName(name: ByteString): void {
  if (!/^[A-Za-z_]\w*$/.test(name)) throw new ShellError(name, 'is not an identifier');
}

export class Variables {
  constructor(private readonly byName = new Map<ByteString, Variable>()) {}

  inherit(environment: readonly ByteString[]): void {
    for (const entry of environment) {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(entry) ?? [];
      if (name) this.byName.set(name, { value, inherited: value });
    }
  }

  copy(): Variables {
    return new Variables(new Map(this.byName));
  }

  onlyFunctions(): Variables {
    return new Variables(new Map([...this.byName].filter(([, { body }]) => body)));
  }

  find(name: ByteString): Variable | undefined {
    return this.byName.get(name);
  }

  valueOf(name: ByteString): ByteString | undefined {
    return this.byName.get(name)?.value;
  }

  sorted(): [ByteString, Variable][] {
    return [...this.byName].sort(([a], [b]) => (a < b ? -1 : 1));
  }

  environment(): ByteString[] {
    return this.sorted().flatMap(([name, { value, inherited, isExported }]) => {
      const passed = isExported ? value : inherited;
      return passed === undefined ? [] : `${name}=${passed}`;
    });
  }

  set(name: ByteString, value: ByteString): void {
    checkName(name);
    const { inherited, isExported } = this.writable(name);
    this.byName.set(name, { value, inherited, isExported });
  }

  define(name: ByteString, body: Node): void {
    checkName(name);
    this.writable(name);
    this.byName.set(name, { body });
  }

  unset(name: ByteString): void {
    this.writable(name);
    this.byName.delete(name);
  }

  mark(name: ByteString, attribute: 'isExported' | 'isReadOnly'): void {
    checkName(name);
    this.byName.set(name, { ...this.byName.get(name), [attribute]: true });
  }

  private writable(name: ByteString): Variable {
    const variable = this.byName.get(name) ?? {};
    if (variable.isReadOnly) throw new ShellError(name, 'is read only');
    return variable;
  }
}
