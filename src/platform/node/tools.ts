import { spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { InputError } from '../../base/input-error.js';
import type { ToolName, Tools } from '../../host/tools.js';
import { packageRoot } from './package-root.js';

const PASS_DIRECTORIES = ['lib/bcc', 'lib64/bcc', 'libexec/bcc', 'libexec'];
const MAX_OUTPUT = 64 << 20;

function missing(name: string): InputError {
  return new InputError(
    `${name} is not installed. Install bcc and bin86: "apt-get install bcc bin86" on Debian and Ubuntu; ` +
      'elsewhere the package is usually called dev86',
  );
}

function onPath(name: string): string {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const path = folders.map((folder) => resolve(folder, name)).find(existsSync);
  if (path === undefined) throw missing(name);
  return path;
}

function findPasses(): string {
  const prefix = dirname(dirname(realpathSync(onPath('bcc'))));
  const folders = PASS_DIRECTORIES.map((folder) => join(prefix, folder));
  const found = folders.find((folder) => existsSync(join(folder, 'bcc-cc1')));
  if (found === undefined) throw missing('bcc-cc1');
  return found;
}

export interface ToolOptions {
  /** What relative paths start from. */
  readonly directory: string;
  readonly warn: Tools['warn'];
}

export function withTools<Result>({ directory, warn }: ToolOptions, work: (tools: Tools) => Result): Result {
  const bccDirectory = findPasses();
  const locate = (tool: ToolName): string =>
    existsSync(join(bccDirectory, tool)) ? join(bccDirectory, tool) : onPath(tool);
  const scratch = mkdtempSync(join(tmpdir(), 'xtool-cc-'));
  let scratchFiles = 0;
  try {
    return work({
      runtimeDirectory: join(packageRoot(), 'guest'),
      warn,
      run(tool, args) {
        const options = { cwd: directory, encoding: 'latin1', maxBuffer: MAX_OUTPUT } as const;
        const { status, signal, stdout, stderr, error } = spawnSync(locate(tool), args, options);
        if (error) throw new InputError(`cannot run ${tool}: ${error.message}`);
        const death = signal ? `${tool} died of ${signal}\n` : '';
        return { succeeded: status === 0, output: stdout, errors: stderr + death };
      },
      scratchFile: (ending) => join(scratch, `${++scratchFiles}${ending}`),
      exists: (path) => existsSync(resolve(directory, path)),
      list: (path) => readdirSync(path).sort(),
      read: (path) => readFileSync(resolve(directory, path), 'latin1'),
      write: (path, contents) => writeFileSync(resolve(directory, path), contents, 'latin1'),
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
