// Recursion that does not use JavaScript's stack. Resuming a chain of `yield*` walks all of it, so a function that
// calls itself would grow slower at each level, and overflow at a depth that depends on the host.
import { WaitQueue, type Sleeping } from '../../base/wait-queue.js';
import { ShellError } from './unwinding.js';

/** Only there to stop recursion that has no end. */
const MAX_DEPTH = 50_000;

/** Yielded in place of a sleep, it asks `runNested` to do some work. */
class Descent<Result> extends WaitQueue {
  result: Result | undefined;

  constructor(readonly work: Sleeping<Result>) {
    super();
  }
}

/** The same as `work`, for use inside `runNested`. */
export function* nested<Result>(work: Sleeping<Result>): Sleeping<Result> {
  const descent = new Descent(work);
  yield descent;
  return descent.result as Result;
}

export function* runNested<Result>(work: Sleeping<Result>): Sleeping<Result> {
  const outermost = new Descent(work);
  const stack: Descent<unknown>[] = [outermost];
  let thrown: unknown;
  while (stack.length > 0) {
    const top = stack.at(-1)!;
    let step: IteratorResult<WaitQueue, unknown>;
    try {
      step = thrown ? top.work.throw(thrown) : top.work.next();
      thrown = undefined;
    } catch (error) {
      thrown = error;
      stack.pop();
      continue;
    }
    if (step.done) stack.pop()!.result = step.value;
    else if (!(step.value instanceof Descent)) thrown = yield* sleepOn(step.value);
    else if (stack.length < MAX_DEPTH) stack.push(step.value);
    else thrown = new ShellError(undefined, 'no stack space: commands are nested too deeply');
  }
  if (thrown) throw thrown;
  return outermost.result as Result;
}

/** Answers whatever cut the sleep short. */
function* sleepOn(queue: WaitQueue): Sleeping<unknown> {
  try {
    yield queue;
    return undefined;
  } catch (error) {
    return error;
  }
}
