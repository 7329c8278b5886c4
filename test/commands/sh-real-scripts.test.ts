import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Allowance } from '../../src/media/limits.js';
import { mediumOf } from '../../src/media/medium.js';
import { uncompress } from '../../src/media/wrappers/compress.js';
import { textOf } from '../media/support.js';
import { describeWithMedia, media, releaseRoot } from '../support/needs.js';
import { runOnRealPrograms } from './recorded/real.js';
import { boot, runIn } from './support.js';

const COMPRESSED = '\x1f\x9d';
const MARKED_AS_SCRIPT = /^(:\s|#! ?\/bin\/sh)/;
const NAMED_AS_SCRIPT = /^etc\/rc|(^|[/.])profile(\.\w+)?$|\.sh$/;

function textAt(path) {
  const bytes = readFileSync(path);
  const text = bytes.toString('latin1');
  return text.startsWith(COMPRESSED) ? textOf(uncompress(mediumOf(bytes), new Allowance(path)).medium) : text;
}

/** The shell will run any text that may be executed, so those are taken too, though a few are tables. */
function scriptsOf(release) {
  return readdirSync(releaseRoot(release), { recursive: true }).flatMap((path) => {
    const file = statSync(join(releaseRoot(release), path));
    const text = file.isFile() ? textAt(join(releaseRoot(release), path)) : '';
    if (text === '' || text.includes('\0')) return [];
    const isScript = MARKED_AS_SCRIPT.test(text) || NAMED_AS_SCRIPT.test(path) || file.mode & 0o111;
    return isScript ? [{ path, text }] : [];
  });
}

describeWithMedia("the releases' own shell scripts", () => {
  it.each(readdirSync(media))('of %s parse, unless the real shell refuses them too', async (release) => {
    const scripts = scriptsOf(release);
    expect(scripts.map(({ path }) => path)).toContain(join('etc', 'rc'));
    const system = await boot();
    const argv = ['sh', '-n', '/tmp/text'];
    for (const { path, text } of scripts) {
      system.files.write('/tmp/text', Buffer.from(text, 'latin1'));
      const ours = await runIn(system, argv);
      if (ours.status === 0 && ours.stderr === '') continue;
      expect(ours, path).toEqual(await runOnRealPrograms(media, { argv, files: { '/tmp/text': text } }));
    }
  });
});
