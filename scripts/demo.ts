import { once } from 'node:events';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build, type Rolldown } from 'vite';
import tsconfig from '../tsconfig.json';
import { plugins } from './plugins.js';
import { type Routes, routesOf, withServer } from './serve.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const OUTPUT = join('build', 'demo');

/** Builds the demo, whose URLs are all relative. Gives its files, and also writes them if there is an `outDir`. */
export async function buildDemo(outDir?: string): Promise<Routes> {
  const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [file]]) => ({
    find: new RegExp(`^${name}$`),
    replacement: join(root, file),
  }));
  const built = await build({
    root: join(root, 'demo'),
    base: './',
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    plugins,
    resolve: { alias },
    worker: { format: 'es', plugins: () => plugins },
    build: {
      write: outDir !== undefined,
      outDir,
      emptyOutDir: true,
      // The first releases with both WebAssembly SIMD and light-dark(), which would otherwise be rewritten.
      target: ['chrome123', 'firefox120', 'safari17.5'],
      rolldownOptions: { input: ['index.html', 'benchmark.html'].map((page) => join(root, 'demo', page)) },
    },
  });
  const routes = routesOf(built as Rolldown.RolldownOutput);
  return { ...routes, '/': routes['/index.html'] };
}

export async function main(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { build: { type: 'boolean' } } });
  if (values.build) {
    await buildDemo(join(root, OUTPUT));
    console.log(`Wrote the demo to ${OUTPUT}. Serve it over HTTPS or from localhost, which WebGPU needs.`);
    return 0;
  }
  await withServer(await buildDemo(), async (url) => {
    console.log(`The demo is at ${url} (Ctrl+C stops it).`);
    await once(process, 'SIGINT');
  });
  return 0;
}
