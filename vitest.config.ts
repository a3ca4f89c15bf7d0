import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    exclude: ['test/spark/**', 'test/package/**'],
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests that import 'bykey' get the built package as Node loads it, worker threads included.
    server: { deps: { external: [/\/dist\//] } },
  },
});
