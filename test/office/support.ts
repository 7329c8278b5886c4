import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, vi } from 'vitest';
import { projectPath, scratchFolder, startXrun, xrun } from '../support/cli.js';

const PROGRAMS = ['fixtures/command/box', 'fixtures/office/clerk'];

export const patiently = (check) => vi.waitFor(check, { timeout: 30_000, interval: 10 });

/** Waits until a started command has written the text. */
export const heard = (command, text, stream = 'stdout') =>
  patiently(() => expect(command.written[stream]).toContain(text));

/** A server in a folder that holds `box` and `clerk`. Its clients start in another, unless told. */
export async function startServer(options = [], { folder = scratchFolder(), env } = {}) {
  for (const program of PROGRAMS) copyFileSync(projectPath(program), join(folder, basename(program)));
  const socket = join(folder, 'socket');
  const server = startXrun(['--serve', socket, ...options], { cwd: folder, env });
  await heard(server, 'xrun: serving on', 'stderr');
  const args = (words) => ['--attach', socket, ...words];
  return {
    ...server,
    folder,
    socket,
    args,
    run: (words, spawnOptions) => xrun(args(words), spawnOptions),
    sh: (script, spawnOptions) => xrun(args(['sh', '-c', script]), spawnOptions),
    start: (words, spawnOptions) => startXrun(args(words), spawnOptions),
    stop() {
      server.child.kill('SIGTERM');
      return server.ended;
    },
  };
}
