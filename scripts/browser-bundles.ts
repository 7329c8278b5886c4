// The two builds for browsers: the library behind the "browser" export condition, and the page. Each has the packages
// that it uses inside it, mended where they count on Node, so that a user's bundler needs no settings.
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';

const standIn = (name: string): string => resolve(`src/platform/browser/stand-ins/${name}.ts`);

const withoutNode: Plugin = {
  name: 'without-node',
  setup(bundle) {
    bundle.onResolve({ filter: /^memfs$/ }, () => ({ path: standIn('memfs') }));
    bundle.onResolve({ filter: /^libarchive-wasm$/ }, () => ({ path: standIn('libarchive') }));
    // index.ts names Node's Host, which browser.ts has no use for.
    bundle.onResolve({ filter: /platform\/node\// }, ({ path }) => ({
      path,
      external: true,
      sideEffects: false,
    }));
    // libarchive asks for these only under Node.
    bundle.onResolve({ filter: /^(fs|path|crypto)$/ }, ({ path }) => ({ path, namespace: 'absent' }));
    bundle.onLoad({ filter: /^/, namespace: 'absent' }, () => ({ contents: '' }));
    bundle.onLoad({ filter: /seek-bzip[\\/]lib[\\/]/ }, ({ path }) => ({
      contents: `const { Buffer } = require(${JSON.stringify(standIn('buffer'))});${readFileSync(path, 'utf8')}`,
    }));
  },
};

function licencesOf({ inputs }: Metafile): string {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version}\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : `Licence: ${license}\n`}`;
  });
  return [`xrun\n\n${readFileSync('LICENSE', 'utf8')}`, ...notices].join(`\n${'-'.repeat(78)}\n\n`);
}

/** By the name of its file in the page: each package that only one format of image needs. */
const UNPACKERS = { '7z': 'libarchive-wasm', bzip2: 'seek-bzip', xz: 'xz-decompress' };

const unpackersApart: Plugin = {
  name: 'unpackers-apart',
  setup(bundle) {
    for (const [file, name] of Object.entries(UNPACKERS))
      bundle.onResolve({ filter: new RegExp(`^${name}$`) }, ({ kind }) =>
        kind === 'dynamic-import' ? { path: `./${file}.js`, external: true } : undefined,
      );
  },
};

async function bundleInto(outdir: string, options: BuildOptions): Promise<void> {
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    ...options,
    outdir,
    bundle: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    loader: { '.wasm': 'binary' },
    plugins: [...(options.plugins ?? []), withoutNode],
    logLevel: 'warning',
    metafile: true,
  });
  const stray = Object.values(metafile.outputs)
    .flatMap(({ imports }) => imports)
    .find(({ external, path }) => external && !existsSync(`${outdir}/${path}`));
  if (stray) throw new Error(`${outdir} would import ${stray.path}, which a browser lacks`);
  writeFileSync(`${outdir}/licences.txt`, licencesOf(metafile));
}

export function buildBrowserLibrary(): Promise<void> {
  return bundleInto('dist/browser', { entryPoints: ['src/browser.ts'], splitting: true });
}

/** The Worker is one file, so that a system that has started never needs the server again. */
export async function buildPage(): Promise<void> {
  await bundleInto('dist/web', {
    entryPoints: {
      page: 'web/page/main.ts',
      worker: 'web/worker/main.ts',
      style: 'web/style.css',
      ...UNPACKERS,
    },
    plugins: [unpackersApart],
    minify: !process.env.XRUN_DEBUG,
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(`web/${name}`, `dist/web/${name}`);
  copyFileSync('guest/demo/demo', 'dist/web/demo.bin');
}
