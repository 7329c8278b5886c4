import { basename, relative } from 'node:path';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';

// Reading and compiling code is most of what a short run costs, so whatever the command imports lazily
// becomes a file of its own. esbuild splits only ES modules, which Node starts more slowly and which have
// no code cache. src/cli/xrun-launcher.ts loads what this writes.

const MAIN = 'main';

function staticClosure({ inputs }: Metafile, entry: string): Set<string> {
  const reached = new Set([entry]);
  for (const path of reached) {
    for (const { kind, external, path: imported } of inputs[path].imports) {
      if (kind === 'import-statement' && !external) reached.add(imported);
    }
  }
  return reached;
}

function lazyImports({ inputs }: Metafile, eager: Set<string>): string[] {
  const imports = [...eager].flatMap((path) => inputs[path].imports);
  return [
    ...new Set(imports.filter(({ external, path }) => !external && !eager.has(path)).map(({ path }) => path)),
  ];
}

/** Leaves out each module for which `standIn` has a name that the launcher's `require` will know. */
function leavingOut(standIn: (path: string) => string | undefined): Plugin {
  return {
    name: 'leave-out',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData || kind === 'entry-point') return undefined;
        const resolved = await bundler.resolve(path, { kind, resolveDir, pluginData: true });
        const name = resolved.external
          ? undefined
          : standIn(relative('.', resolved.path).replaceAll('\\', '/'));
        return name === undefined ? undefined : { path: name, external: true };
      });
    },
  };
}

export async function bundleInParts(entry: string, folder: string, options: BuildOptions): Promise<void> {
  const { metafile } = await build({ ...options, entryPoints: [entry], write: false, metafile: true });
  const eager = staticClosure(metafile, entry);
  const parts = new Map(
    lazyImports(metafile, eager).map((path) => [path, basename(path).replace(/\.\w+$/, '')]),
  );
  if (new Set([MAIN, ...parts.values()]).size <= parts.size)
    throw new Error('two lazy imports have one name');
  const shared = new Set<string>();
  const wrapped = (name: string): BuildOptions => ({
    ...options,
    outfile: `${folder}/${name}.js`,
    banner: {
      js: `(function (require, module, share, __dirname) { 'use strict'; var exports = module.exports;`,
    },
    footer: { js: '})' },
  });

  const fromMain = leavingOut((path) => (eager.has(path) && shared.add(path) ? `shared:${path}` : undefined));
  await Promise.all(
    [...parts].map(([path, name]) => build({ ...wrapped(name), entryPoints: [path], plugins: [fromMain] })),
  );

  const sharing = [...shared]
    .sort()
    .map((path, index) => `import * as m${index} from './${path}'; share('${path}', m${index});`);
  await build({
    ...wrapped(MAIN),
    stdin: { contents: `import './${entry}';${sharing.join('')}`, resolveDir: '.' },
    plugins: [leavingOut((path) => (parts.has(path) ? `part:${parts.get(path)}` : undefined))],
  });
}
