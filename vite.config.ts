import { defineConfig } from 'vite';
import { readManifest } from './scripts/manifest.js';
import { plugins } from './scripts/plugins.js';
import { root } from './scripts/tools.js';

const manifest = readManifest(root);

/** `exports` and `bin` in package.json are the table of entries: dist/X.js is built from src/X.ts. */
const entry = Object.values({ ...manifest.exports, ...manifest.bin }).flatMap((target) => {
  const name = /dist\/(.*)\.js$/.exec(typeof target === 'string' ? target : target.default)?.[1];
  return name ? [`src/${name}.ts`] : [];
});
const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });

export default defineConfig({
  plugins,
  publicDir: false,
  build: {
    target: 'es2022',
    minify: false,
    reportCompressedSize: false,
    lib: { entry, formats: ['es'] },
    rolldownOptions: {
      // Compiling AssemblyScript always takes most of the time.
      checks: { bundlerTimings: false },
      external: (id) => id.startsWith('node:') || packages.some((name) => `${id}/`.startsWith(`${name}/`)),
      // An import through a constant hides Dawn from an app's bundler. Each optimization would inline that constant.
      treeshake: false,
      optimization: { inlineConst: false },
      output: {
        minify: false,
        // With a file for each module, `sideEffects: false` lets any bundler drop what an app does not use.
        preserveModules: true,
        preserveModulesRoot: 'src',
        // Package managers and bundlers treat a folder named node_modules specially.
        entryFileNames: ({ name }) => `${name.replace(/^.*node_modules/, 'vendor')}.js`,
      },
    },
  },
});
