import type { Core } from './core.js';
import type { Instruction } from './instruction.js';
import { interpret, type JumpWatcher, step } from './interpreter/interpreter.js';
import { Slot } from './layout.js';
import type { Runner } from './processor.js';
import { INTERPRET, locationOf, Request, STOPPED } from './translator/location.js';
import { Translator, type TranslatorOptions } from './translator/translator.js';

/** Arrivals at one place before it is translated. */
const HOT = 200;
/** Jumps that a code segment takes before any of it is, so that a short run never pays for translation. */
const JUMPS_BEFORE_TRANSLATING = 50_000;
/** V8 swaps its optimised code in only at a call, so translated code is left and entered again this often. */
const LONGEST_STAY = 1_000_000;
/** Nested calls on the host's stack. Deeper ones unwind it and go on from the top. */
const DEEPEST = 700;
const NEVER_EXPECTED = -2;

/** Runs code in the interpreter until it is hot, and then as WebAssembly. */
export class Tiers implements Runner, JumpWatcher {
  private translator: Translator | undefined = undefined;
  /** The location at which the innermost translated caller is waiting. */
  private expected = NEVER_EXPECTED;
  /** Where the interpreter stopped for translated code to take over, or STOPPED. */
  private handover = STOPPED;

  constructor(
    private readonly core: Core,
    private readonly options: TranslatorOptions,
  ) {}

  run(): void {
    const { state } = this.core;
    const heldBack = Math.max(state[Slot.Budget] - LONGEST_STAY, 0);
    state[Slot.Budget] -= heldBack;
    if (this.translator?.isFull) this.translator.clear();
    const location = this.interpretUntilTranslated(NEVER_EXPECTED);
    if (location !== STOPPED) this.translator!.dispatcher.dispatch(location, NEVER_EXPECTED, DEEPEST);
    state[Slot.Budget] += heldBack;
  }

  forgetDescriptors(): void {
    this.translator?.forgetDescriptors();
  }

  takesOver(target: Instruction, jump: Instruction): boolean {
    const code = this.core.code!;
    if (target.heat++ === 0) target.isCalled = jump.mnemonic === 'call' || jump.mnemonic === 'callf';
    if (++code.jumps < JUMPS_BEFORE_TRANSLATING && code.identity === 0) return false;
    return this.arrive(target.offset, target.heat);
  }

  private arrive(offset: number, heat: number): boolean {
    const { core, options } = this;
    const code = core.code!;
    const isHot = (options.eager ? heat + HOT : heat) >= HOT * code.reluctance;
    if (this.translator === undefined && !isHot) return false;
    const translator = (this.translator ??= new Translator(core, options, this.resume));
    const location = locationOf(translator.identityOf(code), offset);
    if (location !== this.expected && !translator.dispatcher.has(location)) {
      if (translator.isFull) return true;
      if (!isHot) return false;
      translator.translate(offset);
    }
    this.handover = location;
    return true;
  }

  private interpretUntilTranslated(expected: number): number {
    const { core } = this;
    const { code, ip } = core;
    this.expected = expected;
    this.handover = STOPPED;
    const mayEnter = code !== undefined && (code.identity !== 0 || this.options.eager);
    if (!mayEnter || !this.arrive(ip, code.find(ip)?.heat ?? 0)) interpret(core, this);
    return this.handover;
  }

  /** Called by the dispatcher for what it cannot run. */
  private readonly resume = (location: number, expected: number, depth: number): number => {
    const { core } = this;
    const { state } = core;
    core.ip = location & 0xffff;
    core.findCode();
    const mayRetry = state[Slot.Request] !== Request.None && this.grantRequest();
    if (state[Slot.Budget] <= 0 || depth <= 0) return STOPPED;
    if (location & INTERPRET && !mayRetry) {
      step(core);
      if (core.interrupted || state[Slot.Budget] <= 0) return STOPPED;
    }
    return this.interpretUntilTranslated(expected);
  };

  /** True if translated code may now get past the instruction that it stopped at. */
  private grantRequest(): boolean {
    const { state, code } = this.core;
    const translator = this.translator!;
    const request = state[Slot.Request];
    state[Slot.Request] = Request.None;
    if (request & Request.Descriptor) return translator.cacheDescriptor(request & 0xffff);
    code!.reluctance *= 2;
    translator.renew(code!);
    translator.forgetDescriptors();
    return false;
  }
}
