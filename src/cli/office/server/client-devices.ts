import { EIO, EPIPE, ERRNOS } from '../../../abi/errno.js';
import { S_IFCHR, S_IFIFO, S_IFREG } from '../../../abi/file-modes.js';
import type { Stream } from '../../../system/launch.js';
import { type ClientMessage, Malformed, type Request, WINDOW } from '../protocol.js';
import { ClientInput, ClientOutput, type Outbox } from './client-streams.js';
import { ClientWindow } from './client-window.js';

const ALLOWANCE = 256 * 1024;
const FILE_TYPES = { pipe: S_IFIFO, file: S_IFREG, device: S_IFCHR };

function present<Device>(device: Device | undefined): Device {
  if (device === undefined) throw new Malformed('it speaks of a stream that it does not have');
  return device;
}

/** The server's side of one client's standard streams and terminal. */
export class ClientDevices {
  readonly streams: Stream[] = [];
  readonly window: ClientWindow | undefined;
  readonly input: ClientInput | undefined;
  /** By the number of the stream. */
  readonly outputs = new Map<number, ClientOutput>();

  constructor(
    private readonly outbox: Outbox,
    request: Request,
  ) {
    this.window = request.window && new ClientWindow(outbox, request.window);
    if (this.window) this.outputs.set(WINDOW, this.window.output);
    for (const [number, description] of request.streams.entries()) {
      const { kind } = description;
      if (kind === 'terminal') {
        this.streams.push(present(this.window && kind));
      } else if (kind === 'joined') {
        this.streams.push(present(this.streams.at(1)));
      } else if (number === 0) {
        this.input = new ClientInput(outbox.send, description);
        this.streams.push({ channel: this.input, type: FILE_TYPES[kind] });
      } else {
        const channel = new ClientOutput(outbox, number, ALLOWANCE, description);
        this.outputs.set(number, channel);
        this.streams.push({ channel, type: FILE_TYPES[kind] });
      }
    }
  }

  receive(message: ClientMessage, data: Uint8Array): void {
    switch (message.type) {
      case 'input':
        return present(this.input).receive(data, message.isAtEnd);
      case 'keys':
        return present(this.window).receiveKeys(data, message.echo);
      case 'resized':
        return present(this.window).resize(message);
      case 'taken':
        return present(this.outputs.get(message.stream)).taken(message.count);
      case 'failed':
        return present(message.stream === 0 ? this.input : this.outputs.get(message.stream)).fail(
          ERRNOS.find(({ number }) => number === message.errno) ?? EIO,
        );
      default:
        throw new Malformed(`a message of type ${message.type} is out of turn`);
    }
  }

  /** The input gets an error and not an end, or a program would take half of it for the whole. */
  disconnect(): void {
    if (this.input?.consumed) this.outbox.send({ type: 'consumed', count: this.input.consumed });
    this.input?.fail(EIO);
    for (const output of this.outputs.values()) output.fail(EPIPE);
  }
}
