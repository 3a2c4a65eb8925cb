import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launch, type Page } from 'puppeteer-core';
import { build, type Rolldown } from 'vite';
import { findBrowser } from './browser.js';
import { isRoot } from './install.js';
import { plugins } from './plugins.js';
import { type Routes, routesOf, withServer } from './serve.js';

export interface PageOptions {
  /** Whether the page gets a WebGPU adapter. Default true. */
  webgpu?: boolean;
  /** Whether the page draws to a WebGPU canvas, for which SwiftShader needs more flags. */
  canvas?: boolean;
  /** Added to every response. */
  headers?: Record<string, string>;
  /** Served beside the bundle. `/` replaces the empty page. */
  routes?: Routes;
}

const root = fileURLToPath(new URL('..', import.meta.url));

const commonFlags = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--enable-precise-memory-info',
  '--js-flags=--expose-gc',
  ...(isRoot ? ['--no-sandbox'] : []),
];
const webgpuFlags = ['--enable-unsafe-webgpu', '--enable-webgpu-developer-features'];
const softwareCanvasFlags = [
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
];

/** The files of a bundle of the module `entry`, which is at `/entry.js`. */
export async function bundle(entry: string): Promise<Routes> {
  const built = await build({
    root,
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    plugins,
    worker: { format: 'es', plugins: () => plugins },
    build: {
      write: false,
      minify: false,
      target: 'es2022',
      modulePreload: false,
      rolldownOptions: {
        input: resolve(root, entry),
        preserveEntrySignatures: 'strict',
        output: { entryFileNames: 'entry.js' },
      },
    },
  });
  return routesOf(built as Rolldown.RolldownOutput);
}

async function visit<T>(url: string, flags: string[], use: (page: Page) => Promise<T>): Promise<T> {
  const browser = await launch({
    executablePath: await findBrowser(),
    args: [...commonFlags, ...flags],
    timeout: 120_000,
    protocolTimeout: 0,
  });
  try {
    const page = await browser.newPage();
    page.on('pageerror', (error) => console.error('In the page:', error));
    await page.goto(url, { timeout: 120_000 });
    return await use(page);
  } finally {
    await browser.close();
  }
}

function adapterKind(page: Page): Promise<'hardware' | 'software' | 'none'> {
  return page.evaluate(async () => {
    const info = (await navigator.gpu?.requestAdapter())?.info;
    if (!info) return 'none';
    return info.isFallbackAdapter || info.architecture === 'swiftshader' ? 'software' : 'hardware';
  });
}

/** Opens `url` in headless Chrome. SwiftShader is forced only after a first launch has found no hardware adapter. */
export async function withUrl<T>(
  url: string,
  use: (page: Page) => Promise<T>,
  { webgpu = true, canvas = false }: Pick<PageOptions, 'webgpu' | 'canvas'> = {},
): Promise<T> {
  if (!webgpu) return visit(url, ['--disable-gpu'], use);
  // Without --enable-gpu, headless Chrome may leave a machine's GPU unused.
  const first = await visit(url, [...webgpuFlags, '--enable-gpu'], async (page) => {
    const kind = await adapterKind(page);
    return kind === 'hardware' || (kind === 'software' && !canvas) ? { value: await use(page) } : undefined;
  });
  if (first) return first.value;
  return visit(url, [...webgpuFlags, ...(canvas ? softwareCanvasFlags : ['--use-webgpu-adapter=swiftshader'])], use);
}

/**
 * Bundles the module `entry` (a path, absolute or from the repository's root), and calls `use` with a
 * cross-origin isolated page in which `globalThis.entry` holds the module's exports.
 */
export async function withPage<T>(
  entry: string,
  use: (page: Page) => Promise<T>,
  options: PageOptions = {},
): Promise<T> {
  const routes = { '/': '<!doctype html><title>clipspace</title>', ...(await bundle(entry)), ...options.routes };
  const load = async (page: Page): Promise<T> => {
    // A string, because Vite would rewrite the import in a function.
    await page.evaluate(`import('/entry.js').then((exports) => { globalThis.entry = exports; })`);
    return use(page);
  };
  return withServer(routes, (url) => withUrl(url, load, options), options.headers);
}
