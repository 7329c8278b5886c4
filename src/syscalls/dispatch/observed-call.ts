import { Errno } from '../../abi/errno.js';
import { beforeEachSleep, type Sleeping } from '../../base/wait-queue.js';
import type { Process } from '../../process/process.js';
import { noteFork } from './call-subjects.js';
import { afterFault, ruleThatStrikes } from './injection-rules.js';
import type { Injector } from './injection.js';
import type { NamedCall } from './table.js';
import { callEvent, returnEvent } from './trace.js';

/** A call that is traced, watched, or open to injection. `run` makes it, with the arguments that it is given. */
export function* observeCall(
  { rules, watcher }: Injector,
  caller: Process,
  call: NamedCall,
  raw: readonly number[],
  run: (raw: readonly number[]) => Sleeping<number>,
): Sleeping<number> {
  const { onEvent } = caller.job;
  const rule = ruleThatStrikes(rules, caller, call, raw);
  const onResult = watcher?.(caller, call, raw, rule);
  const event = onEvent && callEvent(call, caller, raw);
  const injected = { injected: true };
  let given: readonly number[] | undefined;
  try {
    given = afterFault(rule?.fault, raw);
    if (event && call.name === 'exit') onEvent(event);
    let sleeps = 0;
    const value = yield* beforeEachSleep(run(given), () => {
      if (event && sleeps++ === 0) onEvent({ ...event, type: 'sleep' });
    });
    if (caller.state === 'zombie') return value;
    if (call.name === 'fork') noteFork(caller, caller.kernel.processes.get(value & 0xffff)!);
    onResult?.(value);
    if (event) onEvent({ ...returnEvent(event, call, caller, raw, value), ...(given !== raw && injected) });
    return value;
  } catch (error) {
    if (event && error instanceof Errno) onEvent({ ...event, errno: error.name, ...(!given && injected) });
    throw error;
  }
}
