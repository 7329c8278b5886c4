import { farAddress, offsetOf, selectorOf, type Address } from '../abi/address.js';
import { EFAULT } from '../abi/errno.js';
import {
  SIG_DFL,
  SIG_IGN,
  SIGBUS,
  SIGCLD,
  SIGEMT,
  SIGFPE,
  SIGILL,
  SIGIOT,
  SIGKILL,
  SIGNAL_NAMES,
  SIGPWR,
  SIGQUIT,
  SIGSEGV,
  SIGSYS,
  SIGTRAP,
} from '../abi/signals.js';
import { Register, Segment, TRAP_FLAG } from '../cpu286/api.js';
import { writeCoreFile } from './core-file.js';
import { endProcess } from './exit.js';
import type { Kernel } from './kernel.js';
import type { Process } from './process.js';

const DUMPING_CORE = [SIGQUIT, SIGILL, SIGTRAP, SIGIOT, SIGEMT, SIGFPE, SIGBUS, SIGSEGV, SIGSYS];
const HARMLESS_BY_DEFAULT = [SIGCLD, SIGPWR];
const STAYING_CAUGHT = [SIGILL, SIGTRAP];
const STOPPED_STATUS = 0o177;

function hasNoEffect(process: Process, signal: number): boolean {
  const action = process.signalActions[signal];
  if (action === SIG_DFL) return HARMLESS_BY_DEFAULT.includes(signal);
  return action === SIG_IGN && !process.traced;
}

export function sendSignal(process: Process, signal: number): void {
  if (process.state === 'zombie' || hasNoEffect(process, signal)) return;
  process.pendingSignals |= 1 << signal;
  if (process.state === 'asleep') {
    process.sleepingOn?.remove(process);
    process.interrupted = true;
    process.wake();
  } else if (process.state === 'stopped' && signal === SIGKILL) {
    process.kernel.scheduler.makeRunnable(process);
  }
}

export function signalGroup(kernel: Kernel, group: number, signal: number): void {
  if (group !== 0) for (const member of kernel.group(group)) sendSignal(member, signal);
}

function enterHandler(process: Process, handler: Address): boolean {
  const { cpu, memory } = process;
  const frame = (cpu.get(Register.SP) - 6) & 0xffff;
  try {
    [cpu.ip, cpu.selector(Segment.CS), cpu.flags].forEach((word, index) => {
      memory.setWord(farAddress(cpu.selector(Segment.SS), frame + 2 * index), word);
    });
  } catch (error) {
    if (error !== EFAULT) throw error;
    return false;
  }
  if (!cpu.loadSelector(Segment.CS, selectorOf(handler))) return false;
  cpu.set(Register.SP, frame);
  cpu.ip = offsetOf(handler);
  cpu.flags &= ~TRAP_FLAG;
  return true;
}

function kill(process: Process, signal: number, fault: string | undefined): void {
  const dumped = DUMPING_CORE.includes(signal) && writeCoreFile(process, signal);
  endProcess(process, { code: 0, signal, fault }, dumped);
}

/** Does what the process has asked for the signal, without stopping for a debugger. */
function actOnSignal(process: Process, signal: number): void {
  const action = process.signalActions[signal];
  const fault = process.fault?.signal === signal ? process.fault.description : undefined;
  if (fault) process.fault = undefined;
  if (action === SIG_IGN || hasNoEffect(process, signal)) return;
  const name = SIGNAL_NAMES[signal - 1];
  process.job.onEvent?.({ type: 'signal', pid: process.pid, signal: name, ...(fault && { fault }) });
  if (action === SIG_DFL) return kill(process, signal, fault);
  if (!STAYING_CAUGHT.includes(signal)) process.signalActions[signal] = SIG_DFL;
  if (!enterHandler(process, action)) kill(process, SIGSEGV, `no way into the handler of ${name}`);
}

/** Deals with the lowest pending signal. */
export function deliverSignal(process: Process): void {
  const pending = process.pendingSignals;
  const signal = pending & (1 << SIGKILL) ? SIGKILL : 31 - Math.clz32(pending & -pending);
  process.pendingSignals &= ~(1 << signal);
  const { parent } = process;
  const allowed = signal === process.allowedSignal;
  if (allowed) process.allowedSignal = 0;
  if (!process.traced || allowed || signal === SIGKILL) return actOnSignal(process, signal);
  if (!parent) return kill(process, SIGKILL, undefined);
  process.state = 'stopped';
  process.waitStatus = (signal << 8) | STOPPED_STATUS;
  parent.changedChildren.add(process);
  parent.childChanged.wakeAll();
}

/** Lets a traced process go on, with `signal`, or none if that is 0, in place of those that were pending. */
export function resumeStopped(process: Process, signal: number): void {
  process.parent?.changedChildren.delete(process);
  process.pendingSignals = signal === 0 ? 0 : 1 << signal;
  process.allowedSignal = signal;
  process.kernel.scheduler.makeRunnable(process);
}
