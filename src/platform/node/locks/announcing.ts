// Semaphores and shared data never reach the host, so there is no file to lock. The first command to use one holds
// a local socket that is named after it, which works between users and goes when the command does. Nothing is
// ever sent on it: a connection is all the news.
import { closeSync, openSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Server, Socket } from 'node:net';
import type { ByteString } from '../../../base/bytes.js';
import { codeOf } from '../descriptors.js';

/** Node's modules are loaded only when wanted, as the users of record locks have no need of them. */
const load = createRequire(import.meta.url);
const net = (): typeof import('node:net') => load('node:net');

/** Linux and Windows have names that are no files, and so cannot be left behind. */
const NAMELESS_PREFIX = ({ linux: '\0', win32: '\\\\.\\pipe\\' } as Record<string, string>)[process.platform];
const RETRY_MILLISECONDS = 100;
const ignore = (): void => {};

function addressOf(path: ByteString): string {
  const { createHash } = load('node:crypto') as typeof import('node:crypto');
  return `${NAMELESS_PREFIX ?? '/tmp/'}xrun-use-${createHash('sha256').update(path).digest('hex').slice(0, 32)}`;
}

/** Windows refuses a second pipe of one name, and Wine does not. */
function isPipeThere(path: string): boolean {
  try {
    closeSync(openSync(path, 'r'));
    return true;
  } catch (error) {
    return codeOf(error) !== 'ENOENT';
  }
}

/** Node tells why it could not only later, and a short program has ended by then. */
function listenOn(path: string): Server | undefined {
  if (process.platform === 'win32' && isPipeThere(path)) return undefined;
  const server = net().createServer().on('error', ignore).unref().listen({ path, exclusive: true });
  return server.listening ? server : undefined;
}

export class HeldName {
  private readonly address: string;
  private server: Server | undefined;
  private isReleased = false;
  private readonly sockets = new Set<Socket>();

  constructor(
    path: ByteString,
    private readonly onRival: () => void,
  ) {
    this.address = addressOf(path);
    this.take();
  }

  release(): void {
    this.isReleased = true;
    this.server?.close();
    for (const socket of this.sockets) socket.destroy();
  }

  private take(): void {
    this.server = listenOn(this.address)?.on('connection', (rival: Socket) => {
      this.keep(rival);
      this.onRival();
    });
    // A host that refuses every socket is no sign of a rival.
    if (this.server || !listenOn(`${this.address}-${process.pid}`)?.close()) return;
    if (NAMELESS_PREFIX) this.onRival();
    // The connection lasts as long as the holder, whose place this command then takes.
    this.keep(net().connect({ path: this.address }, this.onRival))
      .on('error', (error) => codeOf(error) === 'ECONNREFUSED' && !NAMELESS_PREFIX && this.removeStale())
      .on('close', () => setTimeout(() => this.isReleased || this.take(), RETRY_MILLISECONDS).unref());
  }

  private removeStale(): void {
    try {
      rmSync(this.address, { force: true });
    } catch {
      // It is what another user's killed command left.
      this.release();
    }
  }

  private keep(socket: Socket): Socket {
    this.sockets.add(socket);
    return socket
      .unref()
      .resume()
      .on('error', ignore)
      .on('close', () => this.sockets.delete(socket));
  }
}
