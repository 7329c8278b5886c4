// Reads the XENIX floppies out of a clone of github.com/jeffpar/old-demo-disks, which keeps them in PCjs's JSON.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/base/input-error.js';
import { SECTOR_SIZE } from '../../src/media/medium.js';

export interface Floppy {
  readonly release: string;
  readonly name: string;
  read(): Uint8Array;
}

interface Sector {
  readonly sector: number;
  readonly length?: number;
  /** 32-bit words. `pattern` fills the rest of the sector. */
  readonly data?: number[];
  readonly pattern?: number | null;
}

const SOURCE = 'https://github.com/jeffpar/old-demo-disks';
const FLOPPY_PATH = /^pcx86\/unix\/(\w+)\/xenix\/(.+)\/([^/]+)\.json$/gm;

function bytesOf({ length = SECTOR_SIZE, data = [], pattern }: Sector): Buffer {
  const bytes = Buffer.alloc(length);
  for (let at = 0; at < length; at += 4) bytes.writeInt32LE((data[at / 4] ?? pattern ?? 0) | 0, at);
  return bytes;
}

/** The JSON is a list of cylinders, each a list of tracks, each a list of sectors in any order. */
export function rawSectors(json: string): Uint8Array {
  const tracks = (JSON.parse(json) as (Sector | null)[][][]).flat();
  const inOrder = (track: (Sector | null)[]): Sector[] =>
    track.filter((sector) => sector !== null).sort((a, b) => a.sector - b.sector);
  return Buffer.concat(tracks.flatMap(inOrder).map(bytesOf));
}

/** Asks git for the files, so that the clone may be bare. */
export function floppiesIn(clone: string): Floppy[] {
  const notAClone = (why: string): InputError =>
    new InputError(`${clone}: ${why}\nMake a clone with: git clone --depth 1 --bare ${SOURCE}`);
  const gitDirectory = existsSync(join(clone, '.git')) ? join(clone, '.git') : clone;
  const git = (...args: string[]): string => {
    const run = spawnSync('git', ['--git-dir', gitDirectory, ...args], { maxBuffer: Infinity });
    if (run.error) throw new InputError(`cannot run git: ${run.error.message}`);
    if (run.status !== 0) throw notAClone(String(run.stderr).trim());
    return String(run.stdout);
  };
  const paths = [...git('ls-tree', '-r', '--full-tree', '--name-only', 'HEAD').matchAll(FLOPPY_PATH)];
  if (paths.length === 0) throw notAClone('it has no XENIX floppies under pcx86/unix');
  return paths.map(([path, maker, version, name]) => ({
    release: [maker, ...version.split('/')].join('-'),
    name: `${name}.img`,
    read: () => rawSectors(git('show', `HEAD:${path}`)),
  }));
}
