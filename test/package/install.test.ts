import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { publint } from 'publint';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { withUrl } from '../../scripts/chrome.js';
import { withServer } from '../../scripts/serve.js';
import { makeLaz, record } from '../io/make-las.js';

const folder = mkdtempSync(join(tmpdir(), 'clipspace-package-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function run(cwd, command, ...args) {
  const { NODE_ENV, ...env } = process.env;
  return promisify(execFile)(command, args, { cwd, env, timeout: 500_000 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
}
const tool = (cwd, script, ...args) => run(cwd, process.execPath, resolve('node_modules', script), ...args);

// The app's matrix only sets w to 4, and its viewport is 80 by 40.
const records = [
  [0, 0, 1],
  [9, 0, 1],
  [2, -2, 3],
].map((xyz) => record(6, { xyz }));
const scan = makeLaz({ format: 6, records });
const expected = { sources: [0, 2], screen: [40, 20, 0.25, 4, 60, 30, 0.75, 4] };

const sources = {
  async tarball() {
    await run('.', 'npm', 'pack', '--pack-destination', folder);
    return join(
      folder,
      readdirSync(folder).find((name) => name.endsWith('.tgz')),
    );
  },
  git: () => `git+${pathToFileURL(resolve('.'))}`,
};

describe.each(Object.keys(sources))('installed from %s', (source) => {
  const app = join(folder, source);
  const installed = join(app, 'node_modules/clipspace');
  const inNode = async (backend) => JSON.parse((await run(app, process.execPath, 'node.js', backend)).stdout);

  beforeAll(async () => {
    cpSync('test/package/app', app, { recursive: true });
    mkdirSync(join(app, 'public'));
    writeFileSync(join(app, 'public/scan.laz'), scan);
    writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
    await run(app, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', await sources[source]());
  });

  test('is well formed, and carries its licences', async () => {
    expect((await publint({ pkgDir: installed, pack: false, level: 'warning' })).messages).toEqual([]);
    expect(readdirSync(installed)).toEqual(expect.arrayContaining(['LICENSE', 'THIRD-PARTY-NOTICES']));
  });

  test.each([
    ['nodenext', 'nodenext'],
    ['esnext', 'bundler'],
  ])('has types that need no other package (%s, %s)', async (module, resolution) => {
    const flags = `--noEmit --strict --target es2022 --module ${module} --moduleResolution ${resolution}`;
    expect((await tool(app, 'typescript/bin/tsc', ...flags.split(' '), 'types.ts')).stdout).toBe('');
  });

  test('projects a LAZ file in Node, and on WebGPU once Dawn is added', async () => {
    expect(await inNode('auto')).toEqual(expected);
    await expect(inNode('webgpu')).rejects.toThrow(/unavailable/);
    symlinkSync(resolve('node_modules/webgpu'), join(app, 'node_modules/webgpu'), 'junction');
    expect(await inNode('webgpu')).toEqual(expected);
  });

  test('projects a LAZ file in a Vite app with no configuration', async () => {
    expect((await tool(app, 'vite/bin/vite.js', 'build')).stderr).toBe('');
    const dist = join(app, 'dist');
    const routes = { '/': readFileSync(join(dist, 'index.html')) };
    for (const name of readdirSync(dist, { recursive: true })) routes[`/${name}`] = { file: join(dist, name) };
    const results = await withServer(routes, (url) =>
      withUrl(url, (page) => page.evaluate(`Promise.all([run('webgpu'), run('auto')])`)),
    );
    expect(results).toEqual([expected, expected]);
  });

  test('leaves out of a bundle what the app does not use', async () => {
    writeFileSync(join(app, 'small.js'), `import { ClipspaceError } from 'clipspace'; console.log(ClipspaceError);`);
    mkdirSync(join(app, 'small'));
    writeFileSync(join(app, 'small/index.html'), '<script type="module" src="../small.js"></script>');
    await tool(app, 'vite/bin/vite.js', 'build', 'small');
    const assets = join(app, 'small/dist/assets');
    const code = readdirSync(assets)
      .map((name) => readFileSync(join(assets, name), 'utf8'))
      .join('');
    expect(code).toContain('ClipspaceError');
    expect(code.length).toBeLessThan(3000);
  });
});
