// scripts/check-package.sh runs this on the packed package too, by naming the folder where that is installed.
import { cpSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';
import { expect, it, onTestFinished } from 'vitest';
import * as library from 'xrun';
import { serveFolder } from '../../scripts/file-server.js';
import { sample } from '../media/support.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { describeInBrowser, visit } from './support.js';

const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="./app.js"></script>';
const APP = `import * as xrun from 'xrun'; globalThis.xrun = xrun;`;

const BUNDLERS = {
  async esbuild(root, outdir) {
    const { warnings } = await esbuild({ entryPoints: [join(root, 'app.js')], bundle: true, outdir });
    writeFileSync(join(outdir, 'index.html'), PAGE);
    expect(warnings).toEqual([]);
  },
  Vite: (root, outDir) => vite({ root, configFile: false, logLevel: 'error', build: { outDir } }),
};

function userProject() {
  const installed = process.env.XRUN_INSTALLED_IN;
  const root = installed ? mkdtempSync(join(installed, 'app')) : scratchFolder();
  if (!installed)
    for (const path of ['package.json', 'dist/browser'])
      cpSync(projectPath(path), join(root, 'node_modules/xrun', path), { recursive: true });
  writeFileSync(join(root, 'index.html'), PAGE);
  writeFileSync(join(root, 'app.js'), APP);
  return root;
}

async function useInPage(images) {
  const { createSystem, O_RDONLY } = globalThis.xrun;
  const refusal = (work) => work.catch(({ message }) => message);
  const texts = [];
  for (const image of images) {
    const system = await createSystem({ roots: [Uint8Array.from(image)] });
    texts.push((await system.run('/bin/sh', { args: ['-c', 'sort -u /one'] })).stdout);
    await system.close();
  }
  const system = await createSystem({ files: { '/secret': { mode: 0o600 } } });
  return {
    texts,
    names: Object.keys(globalThis.xrun).sort(),
    errno: (await system.process({ uid: 100 }).open('/secret', O_RDONLY)).errno,
    refusals: await Promise.all(
      [createSystem({ roots: ['a.img'] }), createSystem({ save: 'a' }), system.files.toVolume()].map(refusal),
    ),
  };
}

describeInBrowser("import 'xrun' in a browser", () => {
  it.each(Object.keys(BUNDLERS))('works through %s, with no settings', async (name) => {
    const built = scratchFolder();
    await BUNDLERS[name](userProject(), built);
    const { server, url } = await serveFolder(built);
    onTestFinished(() => void server.close());
    const { page } = await visit({ url });
    const images = ['pile-64.zip', 'pile.7z', 'disk1.img.bz2', 'disk1.img.xz'].map((file) => [
      ...sample(file),
    ]);
    expect(await page.evaluate(useInPage, images)).toEqual({
      texts: images.map(() => 'first floppy\n'),
      names: Object.keys(library).sort(),
      errno: 'EACCES',
      refusals: [/no host paths/, /no folder for `save`/, /need Node/].map((text) =>
        expect.stringMatching(text),
      ),
    });
  });
});
