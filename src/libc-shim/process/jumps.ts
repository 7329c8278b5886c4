import { SIG_DFL, SIG_IGN } from '../../abi/signals.js';
import { Register } from '../../cpu286/api.js';
import { functionPointer, int, pointer } from '../bridge/c-types.js';
import type { Guest } from '../bridge/guest.js';
import { Callback, routine } from '../bridge/routine.js';
import { variable } from '../bridge/variable.js';

/** A jmp_buf holds these, and then the return address. */
const KEPT_REGISTERS = [Register.BP, Register.DI, Register.SI, Register.SP];
const context = { ...pointer, spelling: 'jmp_buf' };

export const setjmp = routine({
  number: 190,
  args: { context },
  run(guest, { context }) {
    const { cpu } = guest.process;
    guest.setWords(context, [
      ...KEPT_REGISTERS.map((register) => cpu.get(register)),
      guest.word(cpu.get(Register.SP)),
    ]);
  },
});

export const longjmp = routine({
  number: 191,
  args: { context, value: int },
  run(guest, { context, value }) {
    const { cpu } = guest.process;
    KEPT_REGISTERS.forEach((register, index) => cpu.set(register, guest.word(context + 2 * index)));
    guest.setWord(cpu.get(Register.SP), guest.word(context + 2 * KEPT_REGISTERS.length));
    return value || 1;
  },
});

/** Wider than the manual's 1 to 15. */
const FIRST_SOFTWARE_SIGNAL = -4;
const SOFTWARE_SIGNALS = 21;
const ACTIONS = variable({ number: 42, symbol: 'ssignal_actions', size: 2 * SOFTWARE_SIGNALS });

function exchangeAction(guest: Guest, signal: number, replace: (action: number) => number): number {
  const index = signal - FIRST_SOFTWARE_SIGNAL;
  if (index < 0 || index >= SOFTWARE_SIGNALS) return SIG_DFL;
  const slot = guest.addressOf(ACTIONS) + 2 * index;
  const action = guest.word(slot);
  guest.setWord(slot, replace(action));
  return action;
}

export const ssignal = routine({
  number: 192,
  args: { signal: int, action: functionPointer },
  result: functionPointer,
  uses: [ACTIONS],
  run: (guest, { signal, action }) => exchangeAction(guest, signal, () => action),
});

export const gsignal = routine({
  number: 193,
  args: { signal: int },
  uses: [ACTIONS],
  run(guest, { signal }) {
    const action = exchangeAction(guest, signal, (old) => (old === SIG_IGN ? SIG_IGN : SIG_DFL));
    return action === SIG_DFL || action === SIG_IGN ? action : new Callback(action, [signal]);
  },
  resume: (_guest, _args, { answer }) => answer,
});
