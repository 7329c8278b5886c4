import { instantiate } from '../../wasm/instantiate.js';
import { createMemory } from '../../wasm/memory.js';

/** With room to spare: V8 optimises a function once about 2 MB of its baseline code have run. */
const WARMING_CALLS = 100;

/**
 * Has V8 optimise the fast interpreter on another thread, while the caller goes on to set a system up. V8 shares
 * that code with any module of the same bytes, for as long as the one that is returned is kept.
 */
export function giveHeadStart(dispatcherBytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  const module = new WebAssembly.Module(dispatcherBytes);
  const memory = createMemory(1);
  const functions = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  const interpret = instantiate(module, [
    memory,
    functions,
    functions,
    (location: number): number => location,
  ]).interpret as () => number;
  // There is no budget, so each call returns at once.
  for (let call = 0; call < WARMING_CALLS; call++) interpret();
  return module;
}
