// Thousands of cases each want a fresh folder. Removing one takes longer than its case, so nothing waits for that.
import { mkdirSync, mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let parent;
let count = 0;
const removals = [];

export function newFolder() {
  parent ??= realpathSync(mkdtempSync(join(tmpdir(), 'xr')));
  const folder = join(parent, String(count++));
  mkdirSync(folder);
  return folder;
}

export function discardFolder(folder) {
  removals.push(rm(folder, { recursive: true }));
}

export async function removeAllFolders() {
  await Promise.all(removals);
  if (parent) await rm(parent, { recursive: true });
}
