import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap((target) => target.default ?? []);
let folder = '';

beforeAll(async () => {
  // Inside the checkout, where the dependencies resolve.
  mkdirSync('build', { recursive: true });
  folder = resolve(mkdtempSync('build/server-'));
  await build({ logLevel: 'error', build: { outDir: join(folder, 'dist') } });
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test.each(entries)('%s imports on a server, with no top-level await and no effect', (entry) => {
  // require() refuses a module graph that has a top-level await.
  const script = `
    for (const name of ['navigator', 'self', 'GPUBufferUsage', 'WebAssembly']) delete globalThis[name];
    const state = () => [Reflect.ownKeys(globalThis), process.eventNames(), process.getActiveResourcesInfo()]
      .flat().map(String);
    const before = state();
    const names = Object.keys(require(${JSON.stringify(join(folder, entry))}));
    const after = state();
    console.log(JSON.stringify({ before, after, names }));`;
  const { before, after, names } = JSON.parse(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' }));
  expect(names).not.toEqual([]);
  expect(after).toEqual(before);
});
