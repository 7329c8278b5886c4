// What the folder of scratch files can hold, found out by trying.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeNeeding, itNeeding } from './needs.js';

function holds(trial) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'xr'));
  try {
    return trial(folder, join(folder, 'new'));
  } catch {
    return false;
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

/** Windows makes them for some users only, and Wine says that it has made one when it has not. */
export const hasSymbolicLinks = holds((_, path) => {
  fs.symlinkSync('elsewhere', path);
  return fs.lstatSync(path).isSymbolicLink();
});
export const describeWithSymbolicLinks = describeNeeding('symbolic links', hasSymbolicLinks);
export const itWithSymbolicLinks = itNeeding('symbolic links', hasSymbolicLinks);

/** Windows and btrfs give every directory one link, and APFS counts its files too. */
export const countsSubdirectories = holds((folder, path) => {
  fs.mkdirSync(path);
  fs.writeFileSync(`${path}.txt`, '');
  return fs.statSync(folder).nlink === 3;
});

export const keepsAccessTimes = holds((_, path) => {
  fs.writeFileSync(path, '');
  fs.utimesSync(path, 1000, 2000);
  return fs.statSync(path).atimeMs === 1_000_000;
});

export const hasJunctions = holds((folder, path) => {
  fs.symlinkSync(folder, path, 'junction');
  return fs.lstatSync(path).isSymbolicLink();
});
