// What the tools share as commands: where the media are, what the user's paths mean, and how a mistake is reported.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../src/base/input-error.js';

const CACHE = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');

/** `npm run` moves to the package's folder, and leaves the user's own in INIT_CWD. */
export const userPath = (path: string): string => resolve(process.env.INIT_CWD ?? '', path);

export const mediaFolder = (): string => userPath(process.env.XENIX_MEDIA || join(CACHE, 'xenix-media'));

/** The media's folder, for work that cannot do without that release. */
export function mediaWith(release: string): string {
  const folder = mediaFolder();
  if (existsSync(join(folder, release))) return folder;
  throw new InputError(`${folder} has no ${release}: make it with \`npm run media\`, or set XENIX_MEDIA`);
}

export const isInstalled = (command: string): boolean => !spawnSync(command, ['--version']).error;

/** Bad input, and a call that the host refuses, end the command with one line. A bug keeps its stack trace. */
export async function runCommand(name: string, main: () => void | Promise<void>): Promise<void> {
  // A reader such as `head` may stop early, and the work goes on.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await main();
  } catch (error) {
    if (!(error instanceof InputError || (error instanceof Error && 'syscall' in error))) throw error;
    console.error(`${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
