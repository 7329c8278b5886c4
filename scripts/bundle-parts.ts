import { readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
import { build, type BuildOptions, type Metafile, type Plugin } from 'esbuild';

// Reading and compiling code is most of what a short run costs, so what it may never need goes into files of
// its own. esbuild splits only ES modules, which Node starts more slowly and which have no code cache.
// src/cli/xrun-launcher.ts loads what this writes.

const MAIN = 'main';
const SHARING = 'sharing';

/** By the name of a part: the modules whose exports it holds. */
type Parts = Readonly<Record<string, readonly string[]>>;

function staticClosure({ inputs }: Metafile, entry: string, cuts: readonly string[]): Set<string> {
  const reached = new Set([entry]);
  for (const path of reached) {
    for (const { kind, external, path: imported } of inputs[path].imports) {
      if (kind === 'import-statement' && !external && !cuts.includes(imported)) reached.add(imported);
    }
  }
  return reached;
}

function lazyImports({ inputs }: Metafile, eager: Set<string>): string[] {
  const imports = [...eager].flatMap((path) => inputs[path].imports);
  const lazy = imports.filter(
    ({ kind, external, path }) => kind !== 'import-statement' && !external && !eager.has(path),
  );
  return [...new Set(lazy.map(({ path }) => path))];
}

/** Leaves out each module for which `standIn` has a name that the launcher's `require` will know. */
function leavingOut(standIn: (path: string) => string | undefined): Plugin {
  return {
    name: 'leave-out',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (path.startsWith('part:')) return { path, external: true };
        if (pluginData || kind === 'entry-point') return undefined;
        const resolved = await bundler.resolve(path, { kind, resolveDir, pluginData: true });
        const name = resolved.external ? undefined : standIn(projectPath(resolved.path));
        return name === undefined ? undefined : { path: name, external: true };
      });
    },
  };
}

function projectPath(path: string): string {
  return relative('.', path).replaceAll('\\', '/');
}

/** Puts in each module's place functions that load its part when first called. Its other exports are refused. */
function deferring(parts: Parts): Plugin {
  const forwarder = (part: string, [, kind, name]: RegExpExecArray): string =>
    `export function ${name}(...args) { return ${kind === 'class' ? 'new ' : ''}(require('part:${part}').${name})(...args); }`;
  return {
    name: 'defer',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const part = Object.keys(parts).find((name) => parts[name].includes(projectPath(path)));
        if (!part) return undefined;
        const exports = [
          ...readFileSync(path, 'utf8').matchAll(/^export (function|class|const(?= \w+ = \()) (\w+)/gm),
        ];
        return { contents: exports.map((match) => forwarder(part, match)).join('\n') };
      });
    },
  };
}

/** A module that offers the modules' exports to the other parts, as they stand when first asked for. */
async function sharingModule(paths: string[]): Promise<Plugin> {
  const { metafile } = await build({
    entryPoints: paths,
    outdir: '.',
    format: 'esm',
    write: false,
    metafile: true,
  });
  const lines = Object.values(metafile.outputs).map(({ entryPoint, exports }, index) => {
    if (/^export let /m.test(readFileSync(entryPoint!, 'utf8')))
      throw new Error(`${entryPoint} exports a variable`);
    const imported = exports.map((name) => `${name} as ${name}$${index}`).join();
    const fields = exports.map((name) => `${name}: ${name}$${index}`).join();
    return `import { ${imported} } from './${entryPoint}'; share('${entryPoint}', () => ({ ${fields} }));`;
  });
  return {
    name: SHARING,
    setup(bundler) {
      bundler.onResolve({ filter: new RegExp(`^${SHARING}$`) }, ({ path }) => ({ path, namespace: SHARING }));
      bundler.onLoad({ filter: /./, namespace: SHARING }, () => ({
        contents: lines.join('\n'),
        resolveDir: '.',
      }));
    },
  };
}

/** Each `import()` becomes a part, and so does each group of `deferred`. Parts share all but `copied`. */
export async function bundleInParts(
  entry: string,
  folder: string,
  { deferred, copied }: { deferred: Parts; copied: readonly string[] },
  options: BuildOptions,
): Promise<void> {
  const { metafile } = await build({ ...options, entryPoints: [entry], write: false, metafile: true });
  const eager = staticClosure(metafile, entry, Object.values(deferred).flat());
  const lazy = new Map(
    lazyImports(metafile, eager).map((path) => [path, basename(path).replace(/\.\w+$/, '')]),
  );
  const names = [MAIN, ...lazy.values(), ...Object.keys(deferred)];
  if (new Set(names).size < names.length) throw new Error(`two parts have one name: ${names.join(' ')}`);

  const shared = new Set<string>();
  const fromMain = leavingOut((path) =>
    eager.has(path) && !copied.includes(path) && shared.add(path) ? `shared:${path}` : undefined,
  );
  const source = (lines: string[]): BuildOptions => ({
    stdin: { contents: lines.join('\n'), resolveDir: '.' },
  });
  const write = (name: string, input: BuildOptions, plugins = [fromMain]): Promise<unknown> =>
    build({
      ...options,
      ...input,
      plugins,
      outfile: `${folder}/${name}.js`,
      banner: {
        js: `(function (require, module, share, __dirname) { 'use strict'; var exports = module.exports;`,
      },
      footer: { js: '})' },
    });

  await Promise.all([
    ...[...lazy].map(([path, name]) => write(name, { entryPoints: [path] })),
    ...Object.entries(deferred).map(([name, paths]) =>
      write(name, source(paths.map((path) => `export * from './${path}';`))),
    ),
  ]);
  const sharing = await sharingModule([...shared].sort());
  await write(MAIN, source([`import '${SHARING}';`, `import './${entry}';`]), [
    sharing,
    leavingOut((path) => (lazy.has(path) ? `part:${lazy.get(path)}` : undefined)),
    deferring(deferred),
  ]);
}
