// Bundles the command, which would otherwise spend longer finding its modules than Node takes to start.
import { defineConfig } from 'vite';
import { isExternal, readManifest } from './scripts/manifest.js';
import { plugins } from './scripts/plugins.js';
import { root } from './scripts/tools.js';

export default defineConfig({
  plugins,
  publicDir: false,
  build: {
    outDir: 'dist/cli',
    target: 'es2022',
    minify: false,
    reportCompressedSize: false,
    lib: { entry: 'src/cli/bin.ts', formats: ['es'] },
    rolldownOptions: {
      checks: { bundlerTimings: false },
      external: isExternal(readManifest(root)),
      output: {
        minify: false,
        // As in vite.config.ts.
        topLevelVar: false,
        // Side by side, so that the path to package.json holds in each.
        entryFileNames: '[name].js',
        chunkFileNames: '[name]-[hash].js',
      },
    },
  },
});
