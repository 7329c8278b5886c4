import { ERRNOS, type Errno } from '../../abi/errno.js';
import { InputError } from '../../base/input-error.js';

interface Rule {
  readonly calls: readonly string[];
  readonly error: Errno;
  readonly first: number;
  readonly last: number;
  readonly step: number;
  seen: number;
}

const FORM = 'CALL[,CALL...]:error=ERRNO[:when=N], where N may also be N+, N..M or N+STEP';

function parseWhen(when: string): Pick<Rule, 'first' | 'last' | 'step'> | undefined {
  const match = /^([1-9]\d*)(?:\.\.(\d+))?(\+([1-9]\d*)?)?$/.exec(when);
  if (!match) return undefined;
  const first = Number(match[1]);
  const last = match[2] ? Number(match[2]) : match[3] ? Infinity : first;
  return last < first ? undefined : { first, last, step: Number(match[4] ?? 1) };
}

function parseRule(specification: string, checkCall: (name: string) => string): Rule {
  const refuse = (problem: string): never => {
    throw new InputError(`cannot inject "${specification}": ${problem}`);
  };
  const [names, ...parts] = specification.split(':');
  const settings = new Map(parts.map((part) => part.split('=', 2) as [string, string]));
  const errorName = settings.get('error') ?? refuse(`the form is ${FORM}`);
  const stray = [...settings.keys()].find((key) => key !== 'error' && key !== 'when');
  if (stray !== undefined) refuse(`"${stray}" is neither error nor when`);
  const error = ERRNOS.find(({ name, number }) => [name, String(number)].includes(errorName.toUpperCase()));
  return {
    calls: names.split(',').map(checkCall),
    error: error ?? refuse(`XENIX has no error called ${errorName}`),
    ...(parseWhen(settings.get('when') ?? '1+') ?? refuse(`the form is ${FORM}`)),
    seen: 0,
  };
}

/** Makes chosen calls fail. Each rule counts its calls over the whole system, from 1. */
export class Injector {
  private readonly rules = new Set<Rule>();

  get isArmed(): boolean {
    return this.rules.size > 0;
  }

  /** Answers a function that takes the rule away again. */
  add(specification: string, checkCall: (name: string) => string): () => void {
    const rule = parseRule(specification, checkCall);
    this.rules.add(rule);
    return () => void this.rules.delete(rule);
  }

  errorFor(call: string): Errno | undefined {
    let error: Errno | undefined;
    for (const rule of this.rules) {
      if (!rule.calls.includes(call)) continue;
      const count = ++rule.seen;
      if (count >= rule.first && count <= rule.last && (count - rule.first) % rule.step === 0)
        error ??= rule.error;
    }
    return error;
  }
}
