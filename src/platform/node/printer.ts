import { accessSync, appendFileSync, constants, existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../base/input-error.js';
import type { Printer } from '../../host/printer.js';
import { onThread } from './outlet.js';

type Tell = (message: string) => void;

export interface HostPrinter extends Printer {
  /** Resolves when every job is printed or saved. */
  finish(): Promise<void>;
  /** Stops waiting for the destination, and saves the jobs that it has not taken. */
  abandon(): Promise<void>;
}

/**
 * `destination` is "|COMMAND", run by the shell for each job; a folder, for a file per job; or a
 * file to add each job to. With none, or when it fails, the job is saved and `tell` says where.
 * Throws InputError if the destination cannot be written.
 */
export function hostPrinter(
  destination: string | undefined,
  tell: Tell,
  isReadOnly: (folder: string) => boolean = () => false,
  option = '--printer',
): HostPrinter {
  const command = destination?.match(/^\s*\|(.*)$/s)?.[1].trim();
  if (command === '') throw new InputError(`${option}: name a command after the "|", as in "|lp"`);
  if (destination !== undefined && command === undefined) checkWritable(destination, option);

  /** Those not yet delivered, oldest first. */
  const jobs: Uint8Array[] = [];
  let cancel: (() => void) | undefined;
  let queue = Promise.resolve();

  async function send(job: Uint8Array, target: string): Promise<void> {
    if (command !== undefined) await pipeTo(command, job, (kill) => (cancel = kill));
    else if (isFolder(target)) saveIn(target, job);
    else if (statSync(target, { throwIfNoEntry: false })?.isFile() ?? true) appendFileSync(target, job);
    // A named pipe or a printer's port can keep us waiting for ever.
    else await onThread((await import('node:fs/promises')).appendFile(target, job));
  }

  /** Answers what to say if the job has to be saved instead. */
  async function deliver(job: Uint8Array): Promise<string | undefined> {
    if (destination === undefined) return 'printed';
    return send(job, destination).then(
      () => undefined,
      (error: unknown) => couldNotPrint(reasonOf(error)),
    );
  }

  async function printNext(): Promise<void> {
    const job = jobs.at(0);
    const failure = job && (await deliver(job));
    if (jobs.shift() && failure) await rescue(job, failure, tell, isReadOnly);
  }

  const couldNotPrint = (reason: string): string =>
    `could not print to ${destination} (${reason}), so saved the job`;
  return {
    print(job) {
      jobs.push(job);
      queue = queue.then(printNext);
    },
    finish: () => queue,
    async abandon() {
      const left = jobs.splice(0);
      cancel?.();
      for (const job of left) await rescue(job, couldNotPrint('xrun was told to stop'), tell, isReadOnly);
    },
  };
}

function reasonOf(error: unknown): string {
  return (error as Error).message.replace(/^E[A-Z]+: ([^,]*),.*/s, '$1');
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function checkWritable(path: string, option: string): void {
  try {
    accessSync(existsSync(path) || path.endsWith('/') ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw new InputError(
      `${option}: cannot write to ${path}: ${reasonOf(error)}; name a file or folder, or a command after "|"`,
    );
  }
}

/** Never over an existing file. */
function saveIn(folder: string, job: Uint8Array): string {
  for (let number = 1; ; number++) {
    const path = join(folder, `xrun-print-${number}.txt`);
    try {
      writeFileSync(path, job, { flag: 'wx' });
      return resolve(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

async function rescue(
  job: Uint8Array,
  what: string,
  tell: Tell,
  isReadOnly: (folder: string) => boolean,
): Promise<void> {
  const { tmpdir } = await import('node:os');
  let failure = 'both are mounted read-only';
  for (const folder of ['.', tmpdir()].filter((path) => !isReadOnly(path))) {
    try {
      return tell(`${what} to ${saveIn(folder, job)}; --printer chooses another file or a command`);
    } catch (error) {
      failure = reasonOf(error);
    }
  }
  tell(
    `a print job of ${job.length} bytes is lost: it could not be saved here or in ${tmpdir()}: ${failure}`,
  );
}

/** The job is the command's input and nothing else. Its output stays off the guest's standard output. */
async function pipeTo(command: string, job: Uint8Array, onStart: (kill: () => void) => void): Promise<void> {
  const { spawn } = await import('node:child_process');
  const child = spawn(command, { shell: true, stdio: ['pipe', 2, 2] });
  onStart(() => child.kill());
  // A command may succeed without reading all of its input; its status decides.
  child.stdin?.on('error', () => {}).end(job);
  await new Promise<void>((succeed, fail) => {
    child.on('error', fail).on('close', (status, signal) => {
      if (status === 0) succeed();
      else fail(new Error(signal ? `killed by ${signal}` : `exit status ${status}`));
    });
  });
}
