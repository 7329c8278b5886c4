import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { build, type BuildOptions } from 'esbuild';
import { bundleInParts } from './bundle-parts.js';

const shared: BuildOptions = { bundle: true, platform: 'node', target: 'node20', logLevel: 'warning' };

/** CommonJS, as Node starts it sooner. */
const command: BuildOptions = {
  ...shared,
  format: 'cjs',
  external: ['yargs', 'yargs/helpers', 'fs-native-extensions'],
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__dirname', 'import.meta.dirname': '__dirname' },
};
const banner = { js: `#!/usr/bin/env node\n'use strict';` };

rmSync('dist', { recursive: true, force: true });
await Promise.all([
  // XRUN_DEBUG keeps the names, for stack traces and profiles.
  bundleInParts('src/cli/xrun.ts', 'dist/parts', { ...command, minify: !process.env.XRUN_DEBUG }),
  build({ ...command, entryPoints: ['src/cli/xrun-launcher.ts'], outfile: 'dist/xrun.cjs', banner }),
  build({ ...command, entryPoints: ['src/cli/xtool.ts'], outfile: 'dist/xtool.cjs', banner }),
  build({
    ...shared,
    format: 'esm',
    splitting: true,
    packages: 'external',
    entryPoints: ['src/index.ts', 'src/vitest.ts', 'src/libc.ts'],
    outdir: 'dist/lib',
    // For the memfs core, which is required at its first use.
    banner: {
      js: `import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);`,
    },
  }),
]);
for (const path of ['dist/xrun.cjs', 'dist/xtool.cjs']) chmodSync(path, 0o755);

// A cache holds the functions that have run, so the runs that fill it do what most runs do.
for (const program of ['fixtures/toolchain/calls.x3']) {
  const env = { ...process.env, XRUN_WRITE_CODE_CACHE: '1', XRUN_ROOT: 'fixtures' };
  execFileSync(process.execPath, ['dist/xrun.cjs', '--cwd', '/tmp', program], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}
