import { statSync } from 'node:fs';
import type { Socket } from 'node:net';
import manifest from '../../../../package.json' with { type: 'json' };
import { SIGHUP, SIGINT, SIGQUIT, SIGTERM } from '../../../abi/signals.js';
import { InputError } from '../../../base/input-error.js';
import { codeOf } from '../../../platform/node/descriptors.js';
import { flushOutlets, haveOutletsLittle, outletsDrained } from '../../../platform/node/outlet.js';
import { readHostFile } from '../../../platform/node/paths.js';
import { MAX_PROGRAM_SIZE } from '../../../process/exec.js';
import { exitStatus } from '../../../system/launch.js';
import type { CommandLine } from '../../xrun/command-line.js';
import { describeFailure, OWN_ERROR } from '../../xrun/failure.js';
import { last } from '../../xrun/settings.js';
import { StandardStreams } from '../../xrun/standard-streams.js';
import { connectTo, socketAddress } from '../address.js';
import { Link, piecesOf } from '../link.js';
import {
  type ClientMessage,
  FROM_SERVER,
  Malformed,
  PROTOCOL,
  type Request,
  type ServerMessage,
  WINDOW,
} from '../protocol.js';
import { checkClientOptions } from '../option-rules.js';
import type { LentWindow } from './lent-window.js';
import { describeStreams, InputPump, OutputPump, type Send } from './own-streams.js';
import { choicesOf } from './request.js';

const GRACE_MILLISECONDS = 2000;
const BUSY_RETRY_MILLISECONDS = 50;
const STREAM_NAMES = ['input', 'standard output', 'standard error', 'the terminal'];

function explainRefusal(code: string | undefined, typed: string): string {
  if (code === 'EACCES' || code === 'EPERM')
    return 'this user may not use the socket; see the option --group of --serve';
  if (code !== 'ENOENT' && code !== 'ECONNREFUSED' && code !== 'ENOTSOCK') return `cannot connect: ${code}`;
  const status = code === 'ENOENT' ? undefined : statSync(typed, { throwIfNoEntry: false });
  if (status && !status.isSocket()) return 'is not a socket';
  return `${status ? 'its server has gone' : 'no server is there'}; start one with xrun --serve ${typed}`;
}

async function connect(typed: string): Promise<Socket> {
  const path = socketAddress('attach', typed);
  for (;;) {
    try {
      return await connectTo(path);
    } catch (error) {
      // The server has more clients at the door than the host will queue.
      if (codeOf(error) !== 'EAGAIN')
        throw new InputError(`${typed}: ${explainRefusal(codeOf(error), typed)}`);
      await new Promise((resolve) => setTimeout(resolve, BUSY_RETRY_MILLISECONDS));
    }
  }
}

interface Outcome {
  readonly status: number;
  /** Present unless the server itself said that this was the end. */
  readonly problem?: string;
}

/** One program in a server's system, with this command's streams, terminal, signals and status. */
class Client {
  private link: Link<typeof FROM_SERVER, ClientMessage> | undefined;
  private window: LentWindow | undefined;
  private readonly pumps = new Map<number, OutputPump>();
  private readonly input: InputPump;
  private hasStarted = false;
  private isOver = false;
  private lastInterrupt: { readonly signal: number; readonly time: number } | undefined;
  private settle!: (outcome: Outcome) => void;
  private readonly outcome = new Promise<Outcome>((resolve) => (this.settle = resolve));
  private giveUp!: (signal: number) => void;
  /** Resolves with the signal that will wait no longer. */
  private readonly impatience = new Promise<number>((resolve) => (this.giveUp = resolve));
  private readonly send: Send = (message, data) => this.link?.send(message, data);

  constructor(
    private readonly socketName: string,
    private readonly choices: Omit<Request, 'streams' | 'window'>,
    private readonly standard: StandardStreams,
  ) {
    this.input = new InputPump(standard.streams[0], this.send);
  }

  async run(): Promise<number> {
    await this.greet();
    const signals = { SIGHUP, SIGINT, SIGQUIT, SIGTERM };
    for (const [name, signal] of Object.entries(signals)) process.on(name, () => this.relay(signal));
    const cutShort = this.impatience.then((signal) => exitStatus({ code: 0, signal, fault: undefined }));
    const status = await Promise.race([this.outcome.then((outcome) => this.finish(outcome)), cutShort]);
    for (const name of Object.keys(signals)) process.removeAllListeners(name);
    return status;
  }

  private async greet(): Promise<void> {
    const { streams, hasTerminal } = this.standard;
    const window = hasTerminal ? new (await import('./lent-window.js')).LentWindow(this.send) : undefined;
    this.window = window;
    if (window) this.pumps.set(WINDOW, new OutputPump(WINDOW, window, this.send));
    for (const [number, stream] of streams.entries())
      if (number > 0 && stream !== 'terminal')
        this.pumps.set(number, new OutputPump(number, stream.channel, this.send));
    this.link = new Link(await connect(this.socketName), FROM_SERVER, {
      message: (message, data) => this.receive(message, data),
      fault: (error) => this.fail(error),
      closed: () => this.end({ status: OWN_ERROR, problem: `${this.socketName}: the server has gone` }),
    });
    const request: Request = {
      ...this.choices,
      streams: describeStreams(streams),
      window: window?.describe(),
    };
    this.send({ type: 'hello', protocol: PROTOCOL, version: manifest.version, request });
  }

  private receive(message: ServerMessage, data: Uint8Array): void {
    switch (message.type) {
      case 'wantProgram':
        return this.sendProgram();
      case 'started':
        this.hasStarted = true;
        return;
      case 'read':
        return void this.input.sendFrom(message.position).catch((error) => this.fail(error));
      case 'consumed':
        return this.input.passOver(message.count);
      case 'output':
        if (!this.pumps.has(message.stream)) throw new Malformed('it writes to a stream that is not there');
        return this.pumps.get(message.stream)!.add(data, message.position);
      case 'takeKeyboard':
        return this.window?.takeKeyboard(message.isOutputRaw);
      case 'suspend':
        return this.afterScreen(() => this.window?.suspend());
      case 'notice':
        return this.afterScreen(() => this.standard.writeLine(`xrun: ${message.text}`));
      case 'end':
        return this.end({ status: message.status });
    }
  }

  private afterScreen(action: () => void): void {
    const pump = this.pumps.get(WINDOW);
    if (pump) void pump.emptied().then(action);
    else action();
  }

  /** The file that the user named, and never one that the server does. */
  private sendProgram(): void {
    const { command, programKind } = this.choices;
    if (programKind !== 'file') throw new Malformed('it asks for a program that was not offered');
    for (const piece of piecesOf(readHostFile(command[0], MAX_PROGRAM_SIZE)))
      this.send({ type: 'program' }, piece);
    this.send({ type: 'program' });
  }

  /** SIGINT and SIGQUIT are for the program to judge. After the others this command goes, which is a hang-up. */
  private relay(signal: number): void {
    if (!this.hasStarted || this.isOver) return this.giveUp(signal);
    this.send({ type: 'signal', signal });
    if (signal === SIGINT || signal === SIGQUIT) this.lastInterrupt = { signal, time: Date.now() };
    else setTimeout(() => this.giveUp(signal), GRACE_MILLISECONDS);
  }

  private fail(error: unknown): void {
    const problem =
      error instanceof Malformed
        ? `${this.socketName}: what answers is no xrun server of this version: ${error.message}`
        : describeFailure(error).message;
    this.end({ status: OWN_ERROR, problem });
  }

  private end(outcome: Outcome): void {
    if (this.isOver) return;
    this.isOver = true;
    this.link?.destroy();
    this.settle(outcome);
    const { lastInterrupt } = this;
    if (lastInterrupt && Date.now() - lastInterrupt.time < GRACE_MILLISECONDS)
      setTimeout(() => this.giveUp(lastInterrupt.signal), GRACE_MILLISECONDS);
  }

  private async finish({ status, problem }: Outcome): Promise<number> {
    for (const pump of this.pumps.values()) await pump.emptied();
    // While the terminal's modes are still those that the output was written for.
    await this.window?.drained();
    this.window?.close(problem === undefined);
    // The program was told that these writes had succeeded.
    const losses = [...this.pumps].flatMap(([number, { loss }]) =>
      loss ? `cannot write ${STREAM_NAMES[number]}: ${loss.message}` : [],
    );
    for (const line of [...losses, problem]) if (line) this.standard.writeLine(`xrun: ${line}`);
    if (!haveOutletsLittle()) await outletsDrained();
    flushOutlets();
    return status === 0 && losses.length > 0 ? OWN_ERROR : status;
  }
}

/** `typed` is the line before any defaults were put in it. */
export async function attach(typed: CommandLine, commandLine: CommandLine): Promise<number> {
  checkClientOptions(typed);
  const choices = await choicesOf(commandLine);
  return new Client(last(commandLine.options, 'attach')!, choices, await StandardStreams.open(false)).run();
}
