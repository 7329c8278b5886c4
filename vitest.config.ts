import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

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
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
