// One file, because everything here shares the two installations, which take most of the time.

import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build as esbuild } from 'esbuild';
import { publint } from 'publint';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { RECORD, recordApi } from '../../scripts/api-record.js';
import { withUrl } from '../../scripts/chrome.js';
import { entryPoints, readManifest } from '../../scripts/manifest.js';
import { withServer } from '../../scripts/serve.js';
import { commit, countCorners, expected, install, pack } from './install.js';
import { examplesOf, pages, withChecks } from './manual.js';
import { compile, link, node, routesUnder, run, tool } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'clipspace-package-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const apps = { tarball: join(folder, 'tarball'), git: join(folder, 'git') };
const packageOf = (app) => join(app, 'node_modules/clipspace');
const installed = packageOf(apps.tarball);
/** The tarball's app, with the other packages that the manual's examples import. */
const fullApp = join(folder, 'full');
let tarball = '';

const cornersInPage = (read) => `(${countCorners})(${read}, async (name) => (await fetch(name)).blob())`;

beforeAll(async () => {
  const packing = pack(folder).then((path) => {
    tarball = path;
    return install(apps.tarball, path);
  });
  await Promise.all([packing, commit(folder).then((url) => install(apps.git, url))]);
  cpSync(apps.tarball, fullApp, { recursive: true });
  link(fullApp, 'webgpu', 'three', 'gl-matrix', '@types/node', '@types/three', '@webgpu/types');
});

describe.each(Object.entries(apps))('installed from %s', (_, app) => {
  const inNode = async (backend) => JSON.parse((await node(app, 'node.js', backend)).stdout);

  test('projects a LAZ file in Node, and on WebGPU once Dawn is added', async ({ onTestFinished }) => {
    expect(await inNode('auto')).toEqual(expected);
    await expect(inNode('webgpu')).rejects.toThrow(/unavailable/);
    link(app, 'webgpu');
    onTestFinished(() => rmSync(join(app, 'node_modules/webgpu')));
    expect(await inNode('webgpu')).toEqual(expected);
  });

  test.each(['draco', 'meshopt'])('reads a GLB in %s with the command', async (name) => {
    const { stdout } = await run(app, join(app, 'node_modules/.bin/clipspace'), 'info', `public/${name}.glb`);
    expect(stdout).toMatch(/triangles\W+4\b/i);
  });

  test('projects a LAZ file with the command', async () => {
    const args = 'project public/scan.laz --camera view.camera.json -o out.csv'.split(' ');
    await run(app, join(app, 'node_modules/.bin/clipspace'), ...args);
    const [, ...rows] = readFileSync(join(app, 'out.csv'), 'utf8').trim().split('\n');
    const cells = rows.map((row) => row.split(',').map(Number));
    expect(cells.map(([source]) => source)).toEqual(expected.sources);
    expect(cells.flatMap((row) => row.slice(1, 5))).toEqual(expected.screen.map((value) => expect.closeTo(value, 3)));
  });

  test('projects a LAZ file, and reads compressed glTF, in a Vite app with no configuration', async () => {
    expect((await tool(app, 'vite/bin/vite.js', 'build')).stderr).toBe('');
    const routes = routesUnder(join(app, 'dist'));
    const results = await withServer(routes, (url) =>
      withUrl(`${url}index.html`, (page) =>
        page.evaluate(`Promise.all([run('webgpu'), run('auto'), ${cornersInPage('readGeometry')}])`),
      ),
    );
    expect(results).toEqual([expected, expected, [12, 12]]);
  });

  test('has the recorded API; after a change that is meant, run `npm run api`', () => {
    expect(recordApi(packageOf(app))).toBe(readFileSync(RECORD, 'utf8').replaceAll('\r\n', '\n'));
  });
});

test('the API record shows a changed parameter, a removed field of an unexported type, and a renamed flag', () => {
  const changed = join(apps.tarball, 'changed');
  cpSync(installed, changed, { recursive: true });
  for (const { file } of Object.values(routesUnder(join(changed, 'dist')))) {
    const text = readFileSync(file, 'utf8')
      .replace('createEngine(options?:', 'createEngine(options:')
      .replace('skew?: number;', '')
      .replace('"--drop-hidden"', '"--omit-hidden"');
    writeFileSync(file, text);
  }
  const [before, after] = [installed, changed].map(recordApi);
  for (const text of ['createEngine(options?:', 'skew?: number;', '  --drop-hidden  ']) {
    expect(before).toContain(text);
    expect(after).not.toContain(text);
  }
});

describe('the tarball', () => {
  test('passes publint', async () => {
    expect((await publint({ pkgDir: installed, pack: false })).messages).toEqual([]);
  });

  test('passes attw', async () => {
    const flags = '--profile esm-only --no-definitely-typed --format ascii'.split(' ');
    const { stdout } = await tool(folder, '@arethetypeswrong/cli/dist/index.js', tarball, ...flags);
    // A package with no types at all also exits with 0.
    expect(stdout).toContain('"clipspace/gpu"');
  });

  test('has the files that git gives, with the licences and the pictures of the manual', () => {
    const [packed, cloned] = Object.values(apps).map((app) => Object.keys(routesUnder(packageOf(app), '')).sort());
    expect(packed).toEqual(cloned);
    const licences = ['', 'dist/browser/'].flatMap((path) => [`${path}LICENSE`, `${path}THIRD-PARTY-NOTICES`]);
    const drawings = readdirSync('docs/images').flatMap((name) => (name.endsWith('.svg') ? `docs/images/${name}` : []));
    expect(packed).toEqual(expect.arrayContaining([...licences, ...pages, ...drawings]));
  });
});

describe.concurrent('the types compile', () => {
  test.each([
    ['with no other package, for Node', apps.tarball, '--module nodenext', 'types.ts'],
    ['with no other package, for a bundler', apps.tarball, '--module esnext --moduleResolution bundler', 'types.ts'],
    ["with Node's types and no DOM", fullApp, '--module nodenext --lib es2022 --types node', 'types.ts'],
    ['with @webgpu/types', fullApp, '--module nodenext --types @webgpu/types', 'webgpu-types.ts'],
  ])('%s', async (_, app, flags, file) => {
    expect((await compile(app, flags, file)).stdout).toBe('');
  });
});

describe("an app's production build", () => {
  /** Every file that Vite emits for a page that imports one name, whether it is loaded at once or later. */
  async function build(name) {
    const page = join(apps.tarball, name);
    mkdirSync(page);
    writeFileSync(join(page, 'main.js'), `import { ${name} } from 'clipspace'; globalThis.kept = ${name};`);
    writeFileSync(join(page, 'index.html'), '<script type="module" src="./main.js"></script>');
    await tool(page, 'vite/bin/vite.js', 'build', '--manifest');
    return Object.values(routesUnder(join(page, 'dist/assets'))).map(({ file }) => readFileSync(file));
  }

  test('leaves out what the app does not use', async () => {
    const code = (await build('ClipspaceError')).join('');
    expect(code).toContain('ClipspaceError');
    expect(code.length).toBeLessThan(3000);
  });

  test('pays at most 50,000 gzipped bytes for createEngine and the back end that it gets, kernels included', async () => {
    await build('createEngine');
    const dist = join(apps.tarball, 'createEngine/dist');
    const chunks = JSON.parse(readFileSync(join(dist, '.vite/manifest.json'), 'utf8'));
    const withImports = (key) => [chunks[key].file, ...(chunks[key].imports ?? []).flatMap(withImports)];
    for (const [marker, ...modules] of [
      ['@compute', 'webgpu/backend.js'],
      [Buffer.from('\0asm\x01\0').toString('hex'), 'wasm/backend.js', 'wasm/plain.js'],
    ]) {
      const keys = ['index.html', ...modules].map((name) => Object.keys(chunks).find((key) => key.endsWith(name)));
      const files = [...new Set(keys.flatMap(withImports))].map((file) => readFileSync(join(dist, file)));
      expect(files.join('')).toContain(marker);
      const bytes = files.reduce((sum, file) => sum + gzipSync(file).length, 0);
      console.log(`createEngine costs ${bytes} bytes gzipped with ${modules[0]}.`);
      expect(bytes).toBeLessThanOrEqual(50_000);
    }
  });
});

describe('threads work from the installed package', () => {
  const app = apps.tarball;
  const inChrome = (routes, path) =>
    withServer(routes, (url) => withUrl(`${url}${path}`, (page) => page.evaluate('threads()')));
  const answer = { threads: 2, same: true, tasks: true };

  test('in Node, which they do not keep alive', async () => {
    const script = `const { threads } = await import('./threads.js'); console.log(JSON.stringify(await threads()));`;
    expect(JSON.parse((await node(app, '--input-type=module', '-e', script)).stdout)).toEqual(answer);
  });

  test('under Vite', async () => {
    expect(await inChrome(routesUnder(join(app, 'dist')), 'index.html')).toEqual(answer);
  });

  test('under esbuild', async () => {
    const outfile = join(app, 'esbuild/main.js');
    const built = await esbuild({
      entryPoints: [join(app, 'main.js')],
      bundle: true,
      minify: true,
      keepNames: true,
      format: 'esm',
      outfile,
    });
    expect(built.warnings).toEqual([]);
    writeFileSync(join(app, 'esbuild/index.html'), '<script type="module" src="./main.js"></script>');
    expect(await inChrome(routesUnder(join(app, 'esbuild')), 'index.html')).toEqual(answer);
  });

  test('with no bundler', async () => {
    const map = JSON.stringify({ imports: { clipspace: '/clipspace/index.js' } });
    const page = `<script type="importmap">${map}</script><script type="module" src="./threads.js"></script>`;
    writeFileSync(join(app, 'threads.html'), page);
    const own = Object.fromEntries(
      ['threads.html', 'threads.js'].map((name) => [`/${name}`, { file: join(app, name) }]),
    );
    const routes = { ...own, ...routesUnder(join(installed, 'dist/browser'), '/clipspace/') };
    expect(await inChrome(routes, 'threads.html')).toEqual(answer);
  });
});

test('the browser bundle works from a plain module script, and fetches its decoders when they are needed', async () => {
  const specifiers = entryPoints(readManifest(installed)).map(({ specifier }) => specifier);
  const list = `for (const each of process.argv.slice(1)) console.log(each, ...Object.keys(await import(each)))`;
  const names = (await node(apps.tarball, '--input-type=module', '-e', list, ...specifiers)).stdout.trim();
  const yaml = `image_width: 640
image_height: 480
camera_matrix: { rows: 3, cols: 3, data: [500, 0, 320, 0, 500, 240, 0, 0, 1] }
distortion_coefficients: { rows: 1, cols: 5, data: [0, 0, 0, 0, 0] }
`;
  const routes = {
    '/': { file: join(apps.tarball, 'plain.html') },
    ...routesUnder(join(apps.tarball, 'public')),
    ...routesUnder(join(installed, 'dist/browser'), '/clipspace/'),
  };
  const check = async (page) => {
    const fetched = () => page.evaluate(`performance.getEntriesByType('resource').map(({ name }) => name).join()`);
    const listing = `Object.entries(modules).map(([name, module]) => [name, ...Object.keys(module)].join(' '))`;
    expect(await page.evaluate(listing)).toEqual(names.split('\n'));

    expect(await fetched()).not.toMatch(/laz-perf|draco|meshopt|yaml|fast-png/);
    expect(await page.evaluate(`Promise.all([run('webgpu'), run('wasm')])`)).toEqual([expected, expected]);
    expect(await fetched()).toMatch(/laz-perf/);
    const rest = await page.evaluate((text) => useTheRest(text), yaml);
    expect(rest).toEqual({ rowBytes: 64, cameraWidth: 640, pictureWidth: 2, oneErrorClass: true });
    expect(await fetched()).toMatch(/yaml/);
    expect(await page.evaluate(cornersInPage(`modules['clipspace/io'].readGeometry`))).toEqual([12, 12]);
  };
  await withServer(routes, (url) => withUrl(url, check));
});

describe("the manual's examples", () => {
  const examples = pages.flatMap(examplesOf);
  const fileOf = (name, ending) => `${name.replace(/\W+/g, '-')}.${ending}`;

  function execute({ name, code }) {
    const { outputText } = ts.transpileModule(withChecks(code), { compilerOptions: { target: 'es2022' } });
    writeFileSync(join(fullApp, fileOf(name, 'js')), outputText);
    return node(fullApp, fileOf(name, 'js'));
  }

  test('compile', async () => {
    expect(examples.map(({ name }) => name.split(':')[0])).toEqual(
      expect.arrayContaining(['README.md', 'docs/api.md']),
    );
    for (const { name, code } of examples) writeFileSync(join(fullApp, fileOf(name, 'ts')), code);
    const files = examples.map(({ name }) => fileOf(name, 'ts'));
    const flags = '--module esnext --moduleResolution bundler --moduleDetection force --skipLibCheck';
    expect((await compile(fullApp, `${flags} --types node,@webgpu/types`, ...files)).stdout).toBe('');
  });

  test.concurrent.each(examples)('$name runs, and prints what it says', (example) => execute(example));

  test.concurrent.each([
    ['throws', 'await Promise.reject(new Error("broken"));', /broken/],
    ['prints another value', 'console.log([1, 2]); // [1, 3]', /prints "\[1, 2\]"/],
    ['prints fewer digits', 'console.log(1); // 1.5', /prints "1"/],
    ['prints fewer values', 'console.log(1); // 1 2', /prints "1"/],
    ['never prints', 'if (false) console.log(1); // 1', /prints ""/],
  ])('one that %s would fail', (name, code, message) => expect(execute({ name, code })).rejects.toThrow(message));
});
