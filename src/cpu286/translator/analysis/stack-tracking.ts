import { Register } from '../../api.js';
import { type Instruction, NO_REGISTER, OperandKind } from '../../instruction.js';
import { Flow, isInFrame, isNearAbsolute, type Node, type Region, writesFirstOperand } from './graph.js';

// Works out where SP and BP are at each instruction, as distances from where SP was at the root. The stretch of
// stack that a region uses, its frame, can then be checked against the limit once, and a push, a pop or a
// variable is a fixed place in it. Constants and the words that were pushed are followed too, which sees through
// the compilers' stack check: it is given a size in AX, and returns by a jump with SP moved.

/** A value is this, a constant, or IN_STACK plus a distance. */
const UNKNOWN = -1;
const IN_STACK = 0x20000;
const FURTHEST = 0x7000;
/** Lets code that has not run yet push some arguments. */
const SPARE_BELOW = 16;
/** Room for a far pointer or any number of the 80287's. Larger operands are checked one by one. */
const WIDEST_OPERAND = 10;
/** These change no register that they do not name. */
const PLAIN = new Set(['mov', 'add', 'sub', 'cmp', 'test', 'or', 'xor', 'and', 'inc', 'dec', 'lea', 'jcc']);

/** A list of the words that were pushed. One that is not sure is what the word is, unless a pointer changed it. */
interface Pushed {
  readonly place: number;
  readonly value: number;
  readonly isSure: boolean;
  readonly next: Pushed | undefined;
}

interface Values {
  readonly registers: number[];
  pushed: Pushed | undefined;
}

const isInStack = (value: number): boolean => value > 0xffff;
const distanceOf = (value: number): number | undefined => (isInStack(value) ? value - IN_STACK : undefined);

function plus(value: number, amount: number): number {
  if (!isInStack(value)) return value === UNKNOWN ? UNKNOWN : (value + amount) & 0xffff;
  const sum = value + ((amount << 16) >> 16);
  return Math.abs(sum - IN_STACK) < FURTHEST ? sum : UNKNOWN;
}

function find(list: Pushed | undefined, place: number): Pushed | undefined {
  while (list !== undefined && list.place !== place) list = list.next;
  return list;
}

function doubt(list: Pushed | undefined): Pushed | undefined {
  if (list === undefined) return undefined;
  const next = doubt(list.next);
  return list.isSure || next !== list.next ? { ...list, isSure: false, next } : list;
}

/** What is left when a word is written at `place`. */
function without(list: Pushed | undefined, place: number): Pushed | undefined {
  if (list === undefined) return undefined;
  const next = without(list.next, place);
  if (Math.abs(list.place - place) < 2) return next;
  return next === list.next ? list : { ...list, next };
}

function common(list: Pushed | undefined, other: Pushed | undefined): Pushed | undefined {
  if (list === undefined || list === other) return list;
  const next = common(list.next, other);
  const twin = find(other, list.place);
  return twin?.value === list.value ? { ...list, isSure: list.isSure && twin.isSure, next } : next;
}

class StackTracker {
  /** The frame, as values. */
  lowest = IN_STACK;
  highest = IN_STACK;
  /** By order: what each instruction leaves. One that simply falls into the next hands it on to be changed. */
  private readonly after: Values[] = [];
  /** For each target of a backward jump, a bit for SP or BP if they differ from one arrival to the next. */
  private readonly varying = new Map<Node, number>();

  constructor(private readonly region: Region) {}

  /** False if a loop turned out to move SP or BP, so that it has to be done again. */
  pass(ordered: readonly Node[]): boolean {
    let isSettled = true;
    for (const node of ordered) {
      const values = this.before(node);
      const { registers } = values;
      node.sp = distanceOf(registers[Register.SP]);
      node.bp = distanceOf(registers[Register.BP]);
      node.expectedBp = undefined;
      node.returnsSurely = false;
      if (node.flow !== Flow.SideExit) this.step(node, values);
      this.after[node.order] = values;
      for (const target of node.successors) {
        if (target.order > node.order) continue;
        const spDiffers = target.sp !== undefined && target.sp !== distanceOf(registers[Register.SP]);
        const bpDiffers = target.bp !== undefined && target.bp !== distanceOf(registers[Register.BP]);
        if (!spDiffers && !bpDiffers) continue;
        const bits = (Number(spDiffers) << Register.SP) | (Number(bpDiffers) << Register.BP);
        this.varying.set(target, (this.varying.get(target) ?? 0) | bits);
        isSettled = false;
      }
    }
    return isSettled;
  }

  private before(node: Node): Values {
    const { root, rootBp, isCautious } = this.region;
    const { predecessors, isEntry } = node;
    if (node !== root && !isEntry && predecessors.length === 1) {
      const values = this.after[predecessors[0].order];
      return predecessors[0].successors.length === 1
        ? values
        : { ...values, registers: [...values.registers] };
    }
    let sp = IN_STACK;
    let bp = rootBp === undefined ? UNKNOWN : IN_STACK + rootBp;
    let pushed: Pushed | undefined;
    let isFirst = true;
    for (const { order } of predecessors) {
      if (order >= node.order) continue;
      const { registers, pushed: other } = this.after[order];
      sp = isFirst || sp === registers[Register.SP] ? registers[Register.SP] : UNKNOWN;
      bp = isFirst || bp === registers[Register.BP] ? registers[Register.BP] : UNKNOWN;
      pushed = isFirst ? other : common(pushed, other);
      isFirst = false;
    }
    const varying = this.varying.get(node) ?? 0;
    const registers = Array<number>(8).fill(UNKNOWN);
    const isOpen = isEntry || node === root;
    if (isInStack(bp) && !(varying & (1 << Register.BP))) registers[Register.BP] = bp;
    // With only one of the two to go by, an entry has nothing to be wrong about.
    const dropsSp = isCautious && isOpen && isInStack(bp);
    if (isInStack(sp) && !(varying & (1 << Register.SP)) && !dropsSp) registers[Register.SP] = sp;
    return { registers, pushed: isOpen ? doubt(pushed) : pushed };
  }

  private touch({ isWarm }: Node, place: number, size: number): void {
    if (!isWarm || !isInStack(place)) return;
    this.lowest = Math.min(this.lowest, place);
    this.highest = Math.max(this.highest, place + size);
  }

  private push(node: Node, values: Values, value: number): void {
    const place = (values.registers[Register.SP] = plus(values.registers[Register.SP], -2));
    this.touch(node, place, 2);
    values.pushed = isInStack(place) ? without(values.pushed, place) : doubt(values.pushed);
    // Only what is in the frame is known to lie clear of the absolute variables.
    if (isInStack(place) && value !== UNKNOWN && node.isWarm) {
      values.pushed = { place, value, isSure: true, next: values.pushed };
    }
  }

  private pop(node: Node, values: Values): Pushed | undefined {
    const place = values.registers[Register.SP];
    const word = find(values.pushed, place);
    this.touch(node, place, 2);
    values.registers[Register.SP] = plus(place, 2);
    if (word !== undefined) values.pushed = without(values.pushed, place);
    return word;
  }

  private popInto(node: Node, values: Values, register: number): void {
    const word = this.pop(node, values);
    if (register >= OperandKind.Memory) return;
    const isGuess = word?.isSure === false && register === Register.BP && !this.region.isCautious;
    if (isGuess) node.expectedBp = distanceOf(word.value);
    values.registers[register] =
      word && (word.isSure || node.expectedBp !== undefined) ? word.value : UNKNOWN;
  }

  private noteMemory(node: Node, values: Values): void {
    const { instruction } = node;
    const { mnemonic, first, displacement } = instruction;
    const isWide = mnemonic === 'esc' || mnemonic === 'les' || mnemonic === 'lds';
    const place = isInFrame(instruction) ? plus(values.registers[Register.BP], displacement) : UNKNOWN;
    this.touch(node, place, isWide ? WIDEST_OPERAND : 2);
    if (first !== OperandKind.Memory || !writesFirstOperand(instruction)) return;
    if (isInStack(place) && !isWide) values.pushed = without(values.pushed, place);
    else if (isWide || !isNearAbsolute(this.region, instruction, instruction.size))
      values.pushed = doubt(values.pushed);
  }

  private step(node: Node, values: Values): void {
    const { instruction } = node;
    const { mnemonic, first, second, size, immediate } = instruction;
    const { registers } = values;
    if (mnemonic !== 'lea' && (first === OperandKind.Memory || second === OperandKind.Memory))
      this.noteMemory(node, values);
    switch (mnemonic) {
      case 'push':
        return this.push(node, values, first === Register.BP ? registers[first] : UNKNOWN);
      case 'pushf':
        return this.push(node, values, UNKNOWN);
      case 'pop':
      case 'popf':
        return this.popInto(node, values, first);
      case 'enter':
        this.push(node, values, registers[Register.BP]);
        registers[Register.BP] = registers[Register.SP];
        registers[Register.SP] = instruction.extra === 0 ? plus(registers[Register.SP], -immediate) : UNKNOWN;
        return;
      case 'leave':
        registers[Register.SP] = registers[Register.BP];
        return this.popInto(node, values, Register.BP);
      case 'call':
      case 'callf':
        return this.call(node, values);
      case 'ret':
      case 'retf': {
        const word = this.pop(node, values);
        if (mnemonic === 'retf') this.pop(node, values);
        else node.returnsSurely = word?.isSure === true && isReturnSite(node, word.value);
        registers[Register.SP] = plus(registers[Register.SP], immediate);
        return;
      }
      case 'jmp':
        node.returnsSurely = first < OperandKind.Memory && isReturnSite(node, registers[first]);
        return;
      case 'pusha':
      case 'popa':
        registers.fill(UNKNOWN);
        return;
      case 'movs':
      case 'stos':
        values.pushed = doubt(values.pushed);
    }
    if (!PLAIN.has(mnemonic)) forgetGeneralRegisters(registers);
    if (mnemonic === 'xchg' && second < OperandKind.Memory && size === 2) registers[second] = UNKNOWN;
    if (first >= OperandKind.Memory || !writesFirstOperand(instruction) || mnemonic === 'esc') return;
    if (size === 1) registers[first & 3] = UNKNOWN;
    else registers[first] = resultOf(instruction, registers);
  }

  private call(node: Node, values: Values): void {
    const { instruction, argumentsPopped } = node;
    const { registers } = values;
    const sp = registers[Register.SP];
    if (instruction.mnemonic === 'callf') this.push(node, values, UNKNOWN);
    this.push(node, values, instruction.next);
    if (node.flow === Flow.InlinedCall) return;
    forgetGeneralRegisters(registers);
    registers[Register.SP] =
      argumentsPopped === undefined || !isInStack(sp) ? UNKNOWN : plus(sp, argumentsPopped);
    if (!isInStack(registers[Register.BP])) registers[Register.BP] = UNKNOWN;
    values.pushed = doubt(values.pushed);
  }
}

function isReturnSite({ context: { returnsTo, text } }: Node, offset: number): boolean {
  return returnsTo?.instruction.offset === offset && returnsTo.context.text.codeId === text.codeId;
}

function forgetGeneralRegisters(registers: number[]): void {
  registers.fill(UNKNOWN, Register.AX, Register.SP).fill(UNKNOWN, Register.SI);
}

/** Of an instruction that writes a word register. */
function resultOf(instruction: Instruction, registers: readonly number[]): number {
  const { mnemonic, first, second, immediate, base, index, displacement } = instruction;
  const source = second === OperandKind.Immediate ? immediate : (registers[second] ?? UNKNOWN);
  const isConstant = source !== UNKNOWN && !isInStack(source);
  switch (mnemonic) {
    case 'mov':
      return source;
    case 'add':
      return isConstant ? plus(registers[first], source) : UNKNOWN;
    case 'sub':
      return first === second ? 0 : isConstant ? plus(registers[first], -source) : UNKNOWN;
    case 'xor':
      return first === second ? 0 : UNKNOWN;
    case 'inc':
      return plus(registers[first], 1);
    case 'dec':
      return plus(registers[first], -1);
    case 'lea':
      return base !== NO_REGISTER && index === NO_REGISTER ? plus(registers[base], displacement) : UNKNOWN;
    default:
      return UNKNOWN;
  }
}

/** Fills in what the nodes say of the stack, as offsets in the frame. Returns the frame's size. */
export function trackStack(region: Region, ordered: readonly Node[]): number {
  const tracker = new StackTracker(region);
  while (!tracker.pass(ordered));
  const start = tracker.lowest - SPARE_BELOW - IN_STACK;
  for (const node of ordered) {
    if (node.sp !== undefined) node.sp -= start;
    if (node.bp !== undefined) node.bp -= start;
    if (node.expectedBp !== undefined) node.expectedBp -= start;
  }
  return tracker.highest - IN_STACK - start;
}
