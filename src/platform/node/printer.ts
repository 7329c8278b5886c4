import { accessSync, appendFileSync, constants, existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../base/input-error.js';
import type { Printer } from '../../host/printer.js';

type Tell = (message: string) => void;

/**
 * `destination` is "|COMMAND", run by the shell for each job; a folder, for a file per job; or a
 * file to add each job to. With none, or when it fails, the job is saved and `tell` says where.
 * Throws InputError if the destination cannot be written.
 */
export function hostPrinter(
  destination: string | undefined,
  tell: Tell,
): Printer & { finish(): Promise<void> } {
  const command = destination?.match(/^\s*\|(.*)$/s)?.[1].trim();
  if (command === '') throw new InputError('--printer: name a command after the "|", as in --printer "|lp"');
  if (destination !== undefined && command === undefined) checkWritable(destination);

  async function deliver(job: Uint8Array): Promise<void> {
    if (destination === undefined) return rescue(job, 'printed', tell);
    try {
      if (command !== undefined) await pipeTo(command, job);
      else if (isFolder(destination)) saveIn(destination, job);
      else appendFileSync(destination, job);
    } catch (error) {
      await rescue(job, `could not print to ${destination} (${reasonOf(error)}), so saved the job`, tell);
    }
  }

  let queue = Promise.resolve();
  return {
    print(job) {
      queue = queue.then(() => deliver(job));
    },
    finish: () => queue,
  };
}

function reasonOf(error: unknown): string {
  return (error as Error).message.replace(/^E[A-Z]+: ([^,]*),.*/s, '$1');
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function checkWritable(path: string): void {
  try {
    accessSync(existsSync(path) || path.endsWith('/') ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw new InputError(
      `--printer: cannot write to ${path}: ${reasonOf(error)}; name a file or folder, or a command after "|"`,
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

async function rescue(job: Uint8Array, what: string, tell: Tell): Promise<void> {
  const { tmpdir } = await import('node:os');
  let failure = '';
  for (const folder of ['.', tmpdir()]) {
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
async function pipeTo(command: string, job: Uint8Array): Promise<void> {
  const { spawn } = await import('node:child_process');
  const child = spawn(command, { shell: true, stdio: ['pipe', 2, 2] });
  // A command may succeed without reading all of its input; its status decides.
  child.stdin?.on('error', () => {}).end(job);
  await new Promise<void>((succeed, fail) => {
    child.on('error', fail).on('close', (status, signal) => {
      if (status === 0) succeed();
      else fail(new Error(signal ? `killed by ${signal}` : `exit status ${status}`));
    });
  });
}
