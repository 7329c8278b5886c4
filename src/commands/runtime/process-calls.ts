import { farAddress, offsetOf } from '../../abi/address.js';
import type { ValueOf } from '../../abi/layout.js';
import { SIG_DFL, SIG_IGN, SIGDEFER } from '../../abi/signals.js';
import { TIMEB, TMS, UTSNAME } from '../../abi/structures.js';
import type { Sleeping } from '../../base/wait-queue.js';
import { FileCalls } from './calls.js';
import { FIRST_HANDLER, HANDLER_SIZE } from './stub-format.js';

/** A signal stays caught after it has arrived. */
export type SignalAction = 'default' | 'ignore' | 'catch';

export interface ChildStatus {
  readonly pid: number;
  /** The exit code, or 0 after a signal. */
  readonly code: number;
  /** The fatal signal, or 0. */
  readonly signal: number;
  readonly dumpedCore: boolean;
}

const SIGNAL_BITS = 0o177;
const CORE_FLAG = 0o200;

/** The system calls on processes, signals and time. Each throws the Errno that it fails with. */
export abstract class ProcessCalls extends FileCalls {
  /** Caught signals that have arrived. The command takes them out. One that ends a sleep also gives EINTR. */
  readonly caught = new Set<number>();

  /** Answers the action that it had before. */
  *signal(signal: number, action: SignalAction): Sleeping<SignalAction> {
    const handler = farAddress(
      this.process.program.entry.selector,
      FIRST_HANDLER + HANDLER_SIZE * (signal - 1),
    );
    const previous = yield* action === 'catch'
      ? this.call('signal', SIGDEFER | signal, handler)
      : this.call('signal', signal, action === 'ignore' ? SIG_IGN : SIG_DFL);
    return offsetOf(previous) === SIG_DFL ? 'default' : offsetOf(previous) === SIG_IGN ? 'ignore' : 'catch';
  }
  kill(pid: number, signal: number): Sleeping<number> {
    return this.call('kill', pid, signal);
  }
  alarm(seconds: number): Sleeping<number> {
    return this.call('alarm', seconds);
  }
  pause(): Sleeping<number> {
    return this.call('pause');
  }
  nap(milliseconds: number): Sleeping<number> {
    return this.call('nap', milliseconds);
  }
  *wait(): Sleeping<ChildStatus> {
    const result = yield* this.call('wait');
    const status = result >>> 16;
    const dumpedCore = (status & CORE_FLAG) !== 0;
    return { pid: result & 0xffff, code: status >>> 8, signal: status & SIGNAL_BITS, dumpedCore };
  }

  *getpid(): Sleeping<number> {
    return (yield* this.call('getpid')) & 0xffff;
  }
  *getppid(): Sleeping<number> {
    return (yield* this.call('getpid')) >>> 16;
  }
  getpgrp(): Sleeping<number> {
    return this.call('setpgrp', 0);
  }
  setpgrp(): Sleeping<number> {
    return this.call('setpgrp', 1);
  }
  *ids(): Sleeping<{ uid: number; euid: number; gid: number; egid: number }> {
    const [users, groups] = [yield* this.call('getuid'), yield* this.call('getgid')];
    return { uid: users & 0xffff, euid: users >>> 16, gid: groups & 0xffff, egid: groups >>> 16 };
  }
  setuid(uid: number): Sleeping<number> {
    return this.call('setuid', uid);
  }
  setgid(gid: number): Sleeping<number> {
    return this.call('setgid', gid);
  }
  nice(increment: number): Sleeping<number> {
    return this.call('nice', increment);
  }
  ulimit(command: number, value = 0): Sleeping<number> {
    return this.call('ulimit', command, value);
  }

  /** Seconds since 1970. */
  time(): Sleeping<number> {
    return this.call('time');
  }
  stime(seconds: number): Sleeping<number> {
    return this.call('stime', seconds);
  }
  ftime(): Sleeping<ValueOf<typeof TIMEB>> {
    return this.callFilling('ftime', TIMEB, (buffer) => [buffer]);
  }
  /** In ticks. */
  times(): Sleeping<ValueOf<typeof TMS>> {
    return this.callFilling('times', TMS, (buffer) => [buffer]);
  }
  uname(): Sleeping<ValueOf<typeof UTSNAME.systemV>> {
    return this.callFilling('uname', UTSNAME.systemV, (buffer) => [buffer]);
  }
}
