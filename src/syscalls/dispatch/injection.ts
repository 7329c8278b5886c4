import type { Errno } from '../../abi/errno.js';
import type { Process } from '../../process/process.js';
import { parseRule, type Rule } from './injection-rules.js';
import type { NamedCall } from './table.js';

/** What a rule does to a call: fails it, or lets it move no more than so many bytes. */
export type Fault = Errno | number;

/** Told of each call before it runs. What it answers is told the result, if the call succeeds. */
export type CallWatcher = (
  caller: Process,
  call: NamedCall,
  raw: readonly number[],
  struckBy: Rule | undefined,
) => ((result: number) => void) | undefined;

/** The rules that make chosen calls fail. */
export class Injector {
  readonly rules = new Set<Rule>();
  watcher: CallWatcher | undefined;

  get isArmed(): boolean {
    return this.rules.size > 0 || this.watcher !== undefined;
  }

  /** Answers a function that takes the rule away again. */
  add(specification: string, checkCall: (name: string) => string): () => void {
    const rule = parseRule(specification, checkCall);
    this.rules.add(rule);
    return () => void this.rules.delete(rule);
  }
}
