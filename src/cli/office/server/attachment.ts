import type { Socket } from 'node:net';
import { SIGHUP, SIGINT, SIGKILL, SIGQUIT, SIGTERM } from '../../../abi/signals.js';
import { concatBytes, printable } from '../../../base/bytes.js';
import type { HostConsole } from '../../../platform/node/terminal.js';
import { MAX_PROGRAM_SIZE } from '../../../process/exec.js';
import { Job } from '../../../process/job.js';
import type { Process } from '../../../process/process.js';
import { sendSignal } from '../../../process/signals.js';
import type { Installation } from '../../../system/installation.js';
import { exitStatus, launchJob } from '../../../system/launch.js';
import { ICANON } from '../../../tty/termio.js';
import { openConsole } from '../../xrun/console.js';
import { describeFailure, OWN_ERROR } from '../../xrun/failure.js';
import { describeDeath } from '../../../system/farewell.js';
import { Link } from '../link.js';
import { type ClientMessage, FROM_CLIENT, Malformed, type Request, type ServerMessage } from '../protocol.js';
import { ClientDevices } from './client-devices.js';
import { Outbox } from './client-streams.js';
import { requestIn } from './greeting.js';
import { launchFor, ProgramWanted, type Terms } from './launch-request.js';
import { groupOf, hasOpen, killWhenIdle, namesOf } from './stragglers.js';

const GREETING_MILLISECONDS = 60_000;
/** How long the client stays, after its first process, for others that can still write to it. */
const LINGER_MILLISECONDS = 1000;
/** Far past what the streams allow: only a client that types, or claims output, without reading gets there. */
const MAX_BACKLOG = 8 * 1024 * 1024;
const MAX_HELD_NOTICES = 100;
const RELAYED_SIGNALS = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
const TERMINAL_MODE = 0o622;

/** What an attachment needs of its server. */
export interface Office {
  readonly installation: Installation;
  readonly terms: Terms;
  /** From then on the server dismisses the clients itself, once everything is saved. */
  readonly isClosing: boolean;
  log(message: string): void;
  /** Runs `start`, which starts the attachment's job. */
  admit(attachment: Attachment, start: () => void): void;
  exited(process: Process): void;
  left(attachment: Attachment): void;
}

/** One client, from its hello until its socket closes. Its job may go on after that. */
export class Attachment {
  readonly job = new Job();
  private readonly link: Link<typeof FROM_CLIENT, ServerMessage>;
  private readonly outbox = new Outbox((message, data) => this.transmit(message, data));
  private asked: { readonly request: Request; readonly devices: ClientDevices } | undefined;
  /** The pieces so far, while the client is sending its program. */
  private program: { readonly pieces: Uint8Array[]; length: number } | undefined;
  private console: HostConsole | undefined;
  /** Notices wait while the guest takes keys one by one, as it then draws the whole screen. */
  private readonly heldNotices: string[] = [];
  private timer: NodeJS.Timeout;
  private lastRelayed: number | undefined;
  private stopWatching: (() => void) | undefined;
  private isHungUp = false;
  private isOver = false;

  constructor(
    socket: Socket,
    private readonly office: Office,
  ) {
    this.link = new Link(socket, FROM_CLIENT, {
      message: (message, data) => this.receive(message, data),
      fault: (error) => this.refuse(error),
      closed: () => {
        this.dismiss(OWN_ERROR);
        clearTimeout(this.timer);
        office.left(this);
      },
    });
    this.timer = setTimeout(() => this.refuse(new Malformed('it asked for nothing')), GREETING_MILLISECONDS);
  }

  notice(text: string): void {
    if (this.isOver) return;
    if (!this.console || this.console.terminal.modes.local & ICANON)
      this.outbox.send({ type: 'notice', text });
    else if (this.heldNotices.length < MAX_HELD_NOTICES) this.heldNotices.push(text);
  }

  /** Drops the line. The client stays, to hear how its program ends. */
  hangUp(): void {
    if (this.isHungUp) return;
    this.isHungUp = true;
    const { job, asked, office } = this;
    const terminal = this.console?.terminal;
    terminal?.hangUp();
    // The end of the first process has sent it already.
    if (!job.ending) this.signal(SIGHUP);
    const input = asked?.devices.input ?? terminal;
    if (input && job.members.size > 0)
      this.stopWatching = killWhenIdle(job, input, (message) => office.log(message));
  }

  /** Hangs up, and sends the client away. */
  dismiss(status: number, reason?: string): void {
    if (this.isOver) return;
    this.isOver = true;
    clearTimeout(this.timer);
    this.hangUp();
    this.console?.close();
    this.asked?.devices.disconnect();
    for (const text of [...this.heldNotices, reason]) if (text) this.outbox.send({ type: 'notice', text });
    this.outbox.send({ type: 'end', status });
    this.link.end();
  }

  private transmit(message: ServerMessage, data: Uint8Array | undefined): void {
    this.link.send(message, data);
    if (this.link.backlog <= MAX_BACKLOG) return;
    this.office.log('dropped a client that goes on asking for output and reads none');
    this.link.destroy();
  }

  private refuse(error: unknown): void {
    const { message, status } = describeFailure(error);
    if (!(error instanceof Malformed)) return this.dismiss(status, message);
    this.office.log(`dropped a client: ${error.message}`);
    this.dismiss(OWN_ERROR, `the server cannot understand this client: ${error.message}`);
    this.timer = setTimeout(() => this.link.destroy(), LINGER_MILLISECONDS);
  }

  private receive(message: ClientMessage, data: Uint8Array): void {
    if (!this.asked) this.greet(requestIn(message));
    else if (message.type === 'program') this.receiveProgram(data);
    else if (!this.job.leader) throw new Malformed(`a message of type ${message.type} is out of turn`);
    else if (message.type === 'signal') this.relay(message.signal);
    else if (message.type === 'hangUp') this.hangUp();
    else this.asked.devices.receive(message, data);
  }

  private greet(request: Request): void {
    const devices = new ClientDevices(this.outbox, request);
    this.asked = { request, devices };
    const { window } = devices;
    if (window)
      this.console = openConsole(this.office.installation, request, {
        window,
        warn: (message) => this.heldNotices.push(message),
        onQuit: () => this.quit(),
      });
    this.start(undefined);
  }

  private receiveProgram(piece: Uint8Array): void {
    const { program } = this;
    if (!program) throw new Malformed('it sent a program that was not asked for');
    program.pieces.push(piece);
    program.length += piece.length;
    if (program.length > MAX_PROGRAM_SIZE) throw new Malformed('its program is too long');
    if (piece.length > 0) return;
    this.program = undefined;
    this.start(concatBytes(program.pieces));
  }

  private start(sent: Uint8Array | undefined): void {
    const { office, job, console } = this;
    const { installation, terms } = office;
    const { request, devices } = this.asked!;
    const launch = launchFor(request, terms, sent);
    try {
      office.admit(this, () =>
        launchJob(installation, job, { ...launch, streams: devices.streams, terminal: console?.terminal }),
      );
    } catch (error) {
      if (!(error instanceof ProgramWanted)) throw error;
      this.program = { pieces: [], length: 0 };
      return this.outbox.send({ type: 'wantProgram' });
    }
    clearTimeout(this.timer);
    // As login leaves it: others may write to the screen, and cannot read the keys.
    const { terminal, realUid: uid, realGid: gid } = job.leader!;
    terminal?.inode.change({ uid, gid, mode: TERMINAL_MODE });
    job.onExit = (process) => this.exited(process);
    this.outbox.send({ type: 'started' });
  }

  /** Behind login a user can do no more than at a real terminal, where a program may have turned the keys off. */
  private relay(signal: number): void {
    if (!RELAYED_SIGNALS.includes(signal)) throw new Malformed(`it sent signal ${signal}`);
    this.lastRelayed = signal;
    if (this.job.ending) this.finish();
    else if (this.office.terms.login !== undefined)
      this.dismiss(exitStatus({ code: 0, signal, fault: undefined }));
    else this.signal(signal);
  }

  private quit(): void {
    if (this.office.terms.login === undefined) this.signal(SIGKILL);
    this.dismiss(exitStatus({ code: 0, signal: SIGINT, fault: undefined }));
  }

  private signal(signal: number): void {
    for (const member of groupOf(this.job)) sendSignal(member, signal);
  }

  private exited(process: Process): void {
    this.office.exited(process);
    if (this.job.members.size === 0) this.stopWatching?.();
    if (this.isOver || !this.job.ending) return;
    if (this.writers().length === 0) this.finish();
    else if (process === this.job.leader) this.timer = setTimeout(() => this.finish(), LINGER_MILLISECONDS);
  }

  private writers(): Process[] {
    const outputs = [
      ...this.asked!.devices.outputs.values(),
      ...(this.console ? [this.console.terminal] : []),
    ];
    return [...this.job.members].filter((member) => hasOpen(member, outputs));
  }

  private finish(): void {
    if (this.office.isClosing) return;
    const { command } = this.job.leader!;
    const ending = this.job.ending!;
    const writers = this.writers();
    if (writers.length > 0)
      this.heldNotices.push(
        `${printable(command)} has ended and left ${namesOf(writers)} running, whose output can no longer come here`,
      );
    const wasAsked = this.lastRelayed === ending.signal;
    this.dismiss(exitStatus(ending), wasAsked ? undefined : describeDeath(command, ending));
  }
}
