// Bundles the built package with its dependencies, for pages that have no bundler and no import map.
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { defineConfig, normalizePath, type Plugin } from 'vite';
import { entryPoints, readManifest } from './scripts/manifest.js';
import { root } from './scripts/tools.js';

const NOTICES = 'THIRD-PARTY-NOTICES';

/** The npm package that holds a module. The checkout may itself lie under a node_modules. */
function packageOf(id: string): string | undefined {
  return /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(normalizePath(relative(root, id)))?.[1];
}

/** Puts the licences beside the code, as the folder is copied on its own, and refuses a package that has no notice. */
const licences: Plugin = {
  name: 'licences',
  generateBundle(_, files) {
    const read = (name: string): string => readFileSync(join(root, name), 'utf8');
    const headings = read(NOTICES).split(/\r?\n/);
    for (const id of Object.values(files).flatMap((file) => ('moduleIds' in file ? file.moduleIds : []))) {
      const name = packageOf(id);
      if (name && !headings.includes(`== ${name} ==`)) this.error(`${NOTICES} has no section for ${name}`);
    }
    for (const fileName of ['LICENSE', NOTICES]) this.emitFile({ type: 'asset', fileName, source: read(fileName) });
  },
};

const entry = Object.fromEntries(
  entryPoints(readManifest(root)).map((each) => [each.specifier.split('/')[1] ?? 'index', each.default]),
);

export default defineConfig({
  plugins: [licences],
  publicDir: false,
  build: {
    outDir: 'dist/browser',
    target: 'es2022',
    reportCompressedSize: false,
    lib: { entry, formats: ['es'] },
    rolldownOptions: {
      output: {
        // Vite on its own leaves the white space in a library.
        minify: true,
        comments: false,
        chunkFileNames: ({ facadeModuleId }) => `chunks/${packageOf(facadeModuleId ?? root) ?? '[name]'}-[hash].js`,
      },
    },
  },
});
