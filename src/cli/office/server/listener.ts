import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, type Stats, unlinkSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { dirname } from 'node:path';
import { InputError } from '../../../base/input-error.js';
import { codeOf } from '../../../platform/node/descriptors.js';
import { hostPathKind } from '../../../platform/node/paths.js';
import { connectTo, socketAddress } from '../address.js';

const ON_WINDOWS = process.platform === 'win32';
const OWNER_ALONE_MASK = 0o177;
const OWNER_AND_GROUP = 0o660;

function statusOf(path: string): Stats | undefined {
  try {
    return ON_WINDOWS ? undefined : lstatSync(path);
  } catch {
    return undefined;
  }
}

const isSame = (a: Stats | undefined, b: Stats | undefined): boolean =>
  a?.ino === b?.ino && a?.dev === b?.dev && a?.mtimeMs === b?.mtimeMs;

const inUse = (typed: string): InputError =>
  new InputError(`${typed}: a server is there already; use xrun --attach, or name another socket`);

function refusalAt(path: string): Promise<string | undefined> {
  return connectTo(path).then((socket) => void socket.destroy(), codeOf);
}

/** Only a socket on which nobody listens is ever removed. */
async function removeStale(path: string, typed: string): Promise<void> {
  // Windows refuses a second pipe of one name, and Wine does not.
  if (ON_WINDOWS && (await refusalAt(path)) === undefined) throw inUse(typed);
  const found = statusOf(path);
  if (!found) return;
  if (!found.isSocket())
    throw new InputError(`${typed}: is not a socket, and is left as it is; name another`);
  const refusal = await refusalAt(path);
  if (refusal === 'EACCES') throw new InputError(`${typed}: is another user's socket; name another`);
  if (refusal !== 'ECONNREFUSED' && refusal !== 'ENOENT') throw inUse(typed);
  // A rival may have put its own there meanwhile.
  if (isSame(found, statusOf(path))) unlinkSync(path);
}

/** The socket is made under a mask, so there is no moment at which others could open it. */
async function bind(server: Server, path: string): Promise<void> {
  const mask = process.umask(OWNER_ALONE_MASK);
  try {
    server.listen({ path });
  } finally {
    process.umask(mask);
  }
  await once(server, 'listening');
}

/** Node cannot look up a group by name. */
function openToGroup(path: string, group: string): void {
  const { status, stderr, error } = spawnSync('chgrp', ['-h', '--', group, path], { encoding: 'utf8' });
  if (status !== 0) throw new InputError(`--group ${group}: ${error?.message ?? stderr.trim()}`);
  chmodSync(path, OWNER_AND_GROUP);
}

function explain(error: unknown, typed: string): unknown {
  const code = codeOf(error);
  if (code === undefined) return error;
  if (code === 'EADDRINUSE') return inUse(typed);
  const isMissing = !ON_WINDOWS && hostPathKind(dirname(typed)) !== 'folder';
  return new InputError(`${typed}: cannot make the socket: ${isMissing ? 'there is no such folder' : code}`);
}

export interface ListenerOptions {
  readonly socket: string;
  readonly group: string | undefined;
  readonly onConnection: (socket: Socket) => void;
  readonly warn: (message: string) => void;
}

/** Answers the function that stops listening and removes the socket. */
export async function listen({
  socket: typed,
  group,
  onConnection,
  warn,
}: ListenerOptions): Promise<() => void> {
  const path = socketAddress('serve', typed);
  if (group === '') throw new InputError('--group needs a value: --group GROUP');
  if (group !== undefined && ON_WINDOWS)
    throw new InputError(
      '--group is not for Windows, where the pipe is for its owner and the administrators',
    );
  const server = createServer(onConnection);
  try {
    await removeStale(path, typed);
    await bind(server, path);
    if (group !== undefined) openToGroup(path, group);
  } catch (error) {
    server.close();
    throw explain(error, typed);
  }
  server.on('error', (error) => warn(`a client could not be let in: ${codeOf(error)}`));
  const own = statusOf(path);
  // Closing removes whatever has the name, which may by now be another server's socket.
  return () => {
    if (isSame(own, statusOf(path))) server.close();
  };
}
