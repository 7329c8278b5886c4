import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Of each release as a reader unpacked it that shares no code with src/media. They keep the trees a fair judge of
 * `xtool extract`, so never take one from this tool's own output.
 */
export const DIGESTS: Readonly<Record<string, string>> = {
  'ibm-1.0': 'bb03cfbee971bd5f1dff62527628ec85c3cf3c415a809cbb680f42fc0cb91b89',
  'ibm-2.0': '61ff4ac581aebd1207cf41ee2dc58cd67973329164a079cbda5978e0c6a993f5',
  'sco-086-2.1.3': '4fd81923241848b40f1e05f7ef6e9b981078fc11a2df0843c6cc3fb7ae087c27',
  'sco-286-2.1.3': 'd7cb090963220090618918cf7acef86240f470746d19280a852ec6f7b88f363f',
  'sco-286-2.2.1e': '9bef3de475287e8dd698bb437727cf7e047b210caa32c4c80fc5289a560cef84',
  'sco-286-2.2.3b': '861b96f413634762fcdabc347eb3804c556914e8c657332a1dcaa1071729eb65',
  'sco-286-2.3.2d': 'a453ce2c4d9cc429041f489d225236bbadfb7f0dc9c7aaadb178e0113b5abe7a',
  'sco-386-2.2.3b': '9b14fa96f51de27384108e485abf1ac18e3a4f992da41ccffabbfdfef109da6d',
  'sco-386-2.3.2f': '7dd4d9f58f588cea4adf5a08195305505efc8464ec8d87ec62d4a8b5d2bfcf1d',
  'sco-386-2.3.4h': 'f349dd9642102ab412abac21dbd4e4fbc92c9d85d15a475b71ca554193b2dd2d',
};

export const RELEASES = Object.keys(DIGESTS);

/** Covers every name, each file's bytes and first name, and in the tree each file's mode and time. */
export function digestOf(releaseFolder: string): string {
  const hash = createHash('sha256');
  const firstNames = new Map<number, string>();
  for (const path of readdirSync(releaseFolder, { recursive: true, encoding: 'utf8' }).sort()) {
    const status = statSync(join(releaseFolder, path));
    hash.update(`${path}\0`);
    if (status.isDirectory()) continue;
    if (!firstNames.has(status.ino)) firstNames.set(status.ino, path);
    const attributes = path.startsWith('root') ? [status.mode, status.mtimeMs] : [];
    hash.update(`${[firstNames.get(status.ino), status.size, ...attributes].join(' ')}\0`);
    hash.update(readFileSync(join(releaseFolder, path)));
  }
  return hash.digest('hex');
}
