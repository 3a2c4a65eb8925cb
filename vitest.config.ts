import { defineConfig } from 'vitest/config';
import { dawnEnvironment } from './scripts/dawn.js';
import { plugins } from './scripts/plugins.js';

export default defineConfig({
  plugins,
  test: {
    // The dynamic linker reads LD_LIBRARY_PATH when a process starts, so workers are processes, not threads.
    pool: 'forks',
    maxWorkers: '100%',
    env: await dawnEnvironment(),
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/{bench,corpus,demo,package}/**'] },
      },
      { extends: true, test: { name: 'bench', include: ['test/bench/*.test.ts'], testTimeout: 300_000 } },
      { extends: true, test: { name: 'demo', include: ['test/demo/*.test.ts'] } },
      { extends: true, test: { name: 'corpus', include: ['test/corpus/**/*.test.ts'] } },
      { extends: true, test: { name: 'package', include: ['test/package/*.test.ts'], hookTimeout: 600_000 } },
    ],
  },
});
