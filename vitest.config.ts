import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const VECTORS_BESIDE = local('../shared/cpu-vectors');

export default defineConfig({
  // So that tests and the manual's examples import the library as its users do.
  resolve: {
    alias: [
      { find: /^xrun$/, replacement: local('src/index.ts') },
      { find: /^xrun\/(libc|vitest)$/, replacement: local('src/$1.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    env: {
      XRUN_CPU_VECTORS: process.env.XRUN_CPU_VECTORS ?? (existsSync(VECTORS_BESIDE) ? VECTORS_BESIDE : ''),
    },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
