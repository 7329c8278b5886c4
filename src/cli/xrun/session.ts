import { SIGINT, SIGKILL } from '../../abi/signals.js';
import { nodeHost } from '../../platform/node/host.js';
import { hostPrinter } from '../../platform/node/printer.js';
import type { HostConsole } from '../../platform/node/terminal.js';
import { Installation } from '../../system/installation.js';
import { exitStatus, jobEnd, launchJob, signalJob } from '../../system/launch.js';
import { Job } from '../../process/job.js';
import { ICANON } from '../../tty/termio.js';
import type { CommandLine } from './command-line.js';
import { describeDeath, describeLoss } from './farewell.js';
import { relaySignals } from './host-signals.js';
import { mountHinter } from './mount-hint.js';
import { last, settingsFrom, type Settings } from './settings.js';
import { StandardStreams } from './standard-streams.js';
import { traceJob } from './tracing.js';

export const OWN_ERROR = 125;

/** One run of the command: a system, joined to the host's streams, terminal and signals. */
class Session {
  private readonly job = new Job();
  private console: HostConsole | undefined;
  /** The signal that stands for a user's demand to stop. */
  private stoppedBy: number | undefined;
  /** Messages wait while the guest takes keys one by one, as it then draws the whole screen. */
  private readonly heldMessages: string[] = [];

  constructor(
    private readonly commandLine: CommandLine,
    private readonly settings: Settings,
    private readonly standard: StandardStreams,
  ) {}

  async run(): Promise<number> {
    const { settings, commandLine } = this;
    const warn = (message: string): void => this.warn(message);
    this.warn(settings.advice);
    const printer = hostPrinter(last(commandLine.options, 'printer'), warn);
    const installation = await Installation.create(
      nodeHost,
      { ...settings.system, onWarning: warn },
      settings.calendar,
    );
    try {
      installation.peripherals.addPrinter(printer);
      await this.openConsole(installation);
      this.start(installation);
      return await this.awaitEnd(installation);
    } finally {
      this.closeConsole();
      installation.release();
      await printer.finish();
    }
  }

  private warn(message: string | undefined): void {
    if (message === undefined) return;
    if (this.console && !(this.console.terminal.modes.local & ICANON)) this.heldMessages.push(message);
    else void this.standard.writeLine(`xrun: ${message}`);
  }

  private async openConsole({ kernel }: Installation): Promise<void> {
    const { options } = this.commandLine;
    const charset = last(options, 'charset');
    if (charset !== undefined) (await import('../../tty/console/charset.js')).glyphsOf(charset);
    if (!this.standard.hasTerminal) return;
    const { openHostConsole } = await import('../../platform/node/terminal.js');
    this.console = openHostConsole({
      clock: kernel.options.hostClock,
      translate: last(options, 'terminal') !== 'raw',
      charset,
      warn: (message) => this.warn(message),
      onQuit: () => {
        this.stoppedBy = SIGINT;
        signalJob(this.job, SIGKILL);
      },
    });
  }

  private closeConsole(): void {
    const { console } = this;
    this.console = undefined;
    console?.close();
    for (const message of this.heldMessages.splice(0)) this.warn(message);
  }

  private start(installation: Installation): void {
    const { kernel, storage } = installation;
    const { options, command } = this.commandLine;
    const { uid, gid, cwd, env, system } = this.settings;
    traceJob(this.job, options, (line) => {
      const backlog = this.standard.writeLine(line);
      if (backlog) kernel.scheduler.suspendUntil(backlog);
    });
    const leader = launchJob(installation, this.job, {
      program: command[0],
      args: command.slice(1),
      uid,
      gid,
      cwd,
      env: { ...(this.console && { TERM: this.console.term }), ...env },
      streams: this.standard.streams,
      terminal: this.console?.terminal,
    });
    storage.markSaved();
    const start = { path: cwd, inode: leader.directory };
    kernel.vfs.paths.onMissing = mountHinter(start, system.mounts ?? [], command, (message) =>
      this.warn(message),
    );
  }

  private async awaitEnd(installation: Installation): Promise<number> {
    const { kernel, storage } = installation;
    const relay = relaySignals(this.job);
    const ending = await jobEnd(installation, this.job).finally(() => relay.stop());
    this.closeConsole();
    const stoppedBy = this.stoppedBy ?? (ending.signal === 0 ? undefined : relay.fatal);
    if (kernel.halted) this.warn('** Normal System Shutdown **');
    else if (stoppedBy === undefined) this.warn(describeDeath(this.job.leader!.command, ending));
    this.warn(describeLoss(storage.unsavedPaths(), this.settings.system.save !== undefined));
    const status = kernel.halted ? 0 : exitStatus({ ...ending, signal: stoppedBy ?? ending.signal });
    return status === 0 && storage.foundDamage ? OWN_ERROR : status;
  }
}

export async function runSession(commandLine: CommandLine): Promise<number> {
  const settings = settingsFrom(commandLine.options);
  const standard = await StandardStreams.open(settings.system.deterministic === true);
  try {
    return await new Session(commandLine, settings, standard).run();
  } finally {
    await standard.finish();
  }
}
