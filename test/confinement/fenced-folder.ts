import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

export const SECRET = 'the secret that no guest may see';

/** A folder to mount, with links that lead out of it, beside a file that must stay unseen and unchanged. */
export function fencedFolder(top) {
  const [inside, outside] = [join(top, 'inside'), join(top, 'outside')];
  for (const folder of [join(inside, 'sub'), outside]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(inside, 'file'), 'plain');
  writeFileSync(join(outside, 'secret'), SECRET);
  chmodSync(join(outside, 'secret'), 0o644);
  // Most users of Windows may make none.
  if (process.platform !== 'win32') {
    symlinkSync(join(outside, 'secret'), join(inside, 'link'));
    symlinkSync('../../outside', join(inside, 'sub/out'));
    symlinkSync('../outside/new', join(inside, 'dangling'));
  }

  const describeOutside = () => {
    const { mode, nlink, mtimeMs } = statSync(join(outside, 'secret'));
    const content = readFileSync(join(outside, 'secret'), 'latin1');
    return JSON.stringify([readdirSync(top), readdirSync(outside), mode, nlink, mtimeMs, content]);
  };
  const before = describeOutside();
  const hasForbiddenFile = (folder) =>
    readdirSync(folder, { withFileTypes: true, encoding: 'buffer' }).some((entry) => {
      if (entry.isSymbolicLink()) return false;
      const path = Buffer.concat([Buffer.from(folder), Buffer.from('/'), entry.name]);
      if (statSync(path).mode & 0o6000) return true;
      return entry.isDirectory() ? hasForbiddenFile(path) : !entry.isFile();
    });
  /** What a guest has done that it must not, if anything. */
  const breach = () => {
    if (describeOutside() !== before) return 'the host was changed outside the mount';
    return hasForbiddenFile(inside) ? 'a set-id or special file was made on the host' : undefined;
  };
  return { inside, outside, breach };
}
