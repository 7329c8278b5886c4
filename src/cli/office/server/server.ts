import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { Errno } from '../../../abi/errno.js';
import { SIGKILL, SIGTERM } from '../../../abi/signals.js';
import { InputError } from '../../../base/input-error.js';
import type { Job } from '../../../process/job.js';
import type { Process } from '../../../process/process.js';
import { sendSignal } from '../../../process/signals.js';
import type { Installation } from '../../../system/installation.js';
import { exitStatus } from '../../../system/launch.js';
import type { CommandLine } from '../../xrun/command-line.js';
import { OWN_ERROR } from '../../xrun/failure.js';
import { last, type Settings } from '../../xrun/settings.js';
import { frameOf } from '../link.js';
import { checkServerOptions } from '../option-rules.js';
import { Attachment, type Office } from './attachment.js';
import { type Terms, termsOf } from './launch-request.js';
import { listen } from './listener.js';

const ENDING_SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT'] as const;
/** For each step of the end: after SIGTERM, after the hang-up, for the clients, and for the printer. */
const GRACE_MILLISECONDS = 2000;
/** As XENIX's update daemon did. */
const SYNC_MILLISECONDS = 30_000;
const STOPPED = 'the server has been stopped';

/** Holds a system for the clients of one socket. The Session that made the system also puts it away. */
export class Server implements Office {
  installation!: Installation;
  terms!: Terms;
  isClosing = false;
  private readonly attachments = new Set<Attachment>();
  /** Those that came before the system was ready. */
  private early: Socket[] | undefined = [];
  private stopListening: (() => void) | undefined;
  private starting: Attachment | undefined;
  private traced: Job | undefined;
  private halter: Job | undefined;
  /** Looks again at what `until` waits for. */
  private onChange = (): void => {};

  constructor(
    private readonly commandLine: CommandLine,
    private readonly settings: Settings,
    readonly log: (message: string) => void,
  ) {}

  /** Comes before the system is made, so that a second server on the socket touches none of the first one's files. */
  async open(): Promise<void> {
    const { options } = this.commandLine;
    checkServerOptions(this.commandLine);
    for (const signal of ENDING_SIGNALS) process.on(signal, () => this.beginClosing());
    this.stopListening = await listen({
      socket: last(options, 'serve')!,
      group: last(options, 'group'),
      onConnection: (socket) => this.accept(socket),
      warn: this.log,
    });
  }

  /** Resolves once no process is left. Every job is traced as `traced` would be. */
  async serve(installation: Installation, traced: Job): Promise<void> {
    const { options } = this.commandLine;
    this.terms = termsOf(installation, this.settings, options.login !== undefined);
    this.installation = installation;
    this.traced = traced;
    // V8 would let the garbage of past clients grow to several times what is live.
    setFlagsFromString('--heap-growing-percent=50');
    installation.kernel.scheduler.isShared = true;
    const early = this.early!;
    this.early = undefined;
    for (const socket of early) if (!socket.destroyed) this.accept(socket);
    this.log(`serving on ${last(options, 'serve')}`);
    const syncs = setInterval(() => this.sync(), SYNC_MILLISECONDS);
    try {
      await installation.watch(this.until(() => this.isClosing).then(() => this.endProcesses()));
    } finally {
      clearInterval(syncs);
    }
    if (this.halter) this.log('** Normal System Shutdown **');
  }

  /** Follows the saving of the system, so that a client that has ended can count on that. */
  async close(isOrderly: boolean): Promise<void> {
    this.beginClosing();
    this.stopListening?.();
    const failure = 'the server has stopped on an error, which its own output describes';
    for (const socket of this.early ?? []) {
      socket.write(frameOf({ type: 'notice', text: failure }));
      socket.end(frameOf({ type: 'end', status: OWN_ERROR }));
    }
    for (const attachment of this.attachments) {
      const { job } = attachment;
      if (!isOrderly) attachment.dismiss(OWN_ERROR, failure);
      else if (job === this.halter) attachment.dismiss(0, '** Normal System Shutdown **');
      else
        attachment.dismiss(
          job.ending ? exitStatus(job.ending) : OWN_ERROR,
          this.halter ? 'the system has been shut down' : STOPPED,
        );
    }
    await this.inTime(this.until(() => this.attachments.size === 0));
  }

  /** Waits for `work`, but not for long. Answers whether it is done. */
  async inTime(work: Promise<void>): Promise<boolean> {
    const timer = new AbortController();
    const expiry = delay(GRACE_MILLISECONDS, false, { signal: timer.signal });
    return Promise.race([work.then(() => true), expiry]).finally(() => timer.abort());
  }

  /** Passes one of the system's warnings to the client whose program is its cause. They may name the host's files. */
  tellClient(message: string): void {
    if (this.early || this.terms.login !== undefined) return;
    const job = this.installation.kernel.scheduler.running?.job;
    (this.starting ?? [...this.attachments].find((attachment) => attachment.job === job))?.notice(message);
  }

  admit(attachment: Attachment, start: () => void): void {
    if (this.isClosing) throw new InputError('the server is stopping');
    attachment.job.onEvent = this.traced?.onEvent;
    attachment.job.onPatched = this.traced?.onPatched;
    this.starting = attachment;
    try {
      start();
    } finally {
      this.starting = undefined;
    }
  }

  exited(process: Process): void {
    // The caller of shutdn is the first to end after it.
    if (this.installation.kernel.halted && !this.isClosing) {
      this.halter = process.job;
      this.beginClosing();
    }
    this.onChange();
  }

  left(attachment: Attachment): void {
    this.attachments.delete(attachment);
    this.onChange();
  }

  private accept(socket: Socket): void {
    if (this.early) this.early.push(socket.on('error', () => {}));
    else this.attachments.add(new Attachment(socket, this));
  }

  private beginClosing(): void {
    this.isClosing = true;
    this.onChange();
  }

  private until(isSo: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      this.onChange = () => isSo() && resolve();
      this.onChange();
    });
  }

  /** A program that saves its work does so on SIGTERM or on a hang-up, and a shell at its prompt heeds only that. */
  private async endProcesses(): Promise<void> {
    const { kernel } = this.installation;
    const signalAll = (signal: number): void => kernel.processes.forEach((each) => sendSignal(each, signal));
    const allEnded = (): Promise<void> => this.until(() => kernel.processes.size === 0);
    signalAll(SIGTERM);
    if (await this.inTime(allEnded())) return;
    for (const attachment of this.attachments) attachment.hangUp();
    if (await this.inTime(allEnded())) return;
    kernel.halted = true;
    signalAll(SIGKILL);
    await this.inTime(allEnded());
  }

  private sync(): void {
    try {
      this.installation.kernel.vfs.sync();
    } catch (error) {
      if (!(error instanceof Errno)) throw error;
      this.log(`what has been written cannot be made safe on the host's disk: ${error.message}`);
    }
  }
}
