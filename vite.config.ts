import { defineConfig } from 'vite';
import { isExternal, readManifest } from './scripts/manifest.js';
import { plugins } from './scripts/plugins.js';
import { root } from './scripts/tools.js';

const manifest = readManifest(root);

/** `exports` in package.json is the table of entries: dist/X.js is built from src/X.ts. */
const entry = Object.values(manifest.exports).flatMap((target) => {
  const name = /dist\/(.*)\.js$/.exec(typeof target === 'string' ? target : target.default)?.[1];
  return name ? [`src/${name}.ts`] : [];
});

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
      external: isExternal(manifest),
      // An import through a constant hides Dawn from an app's bundler. Each optimization would inline that constant.
      treeshake: false,
      optimization: { inlineConst: false },
      output: {
        minify: false,
        // V8 folds a module's `const` into the loops that read it, but loads a `var` each time.
        topLevelVar: false,
        // With a file for each module, `sideEffects: false` lets any bundler drop what an app does not use.
        preserveModules: true,
        preserveModulesRoot: 'src',
        // Package managers and bundlers treat a folder named node_modules specially.
        entryFileNames: ({ name }) => `${name.replace(/^.*node_modules/, 'vendor')}.js`,
      },
    },
  },
});
