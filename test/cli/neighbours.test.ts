import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { makeGlb } from '../io/make-glb.js';
import { asGltf, split } from '../io/make-gltf.js';
import { clipspace, inEmptyFolders } from './support.js';

inEmptyFolders();

const parts = split(makeGlb());

beforeEach(() => {
  mkdirSync('model/parts', { recursive: true });
  mkdirSync('model-2');
  for (const path of ['model/parts/a b.bin', 'model-2/a.bin']) writeFileSync(path, parts.binary);
  symlinkSync('parts/a b.bin', 'model/inside.bin');
  symlinkSync('../model-2/a.bin', 'model/outside.bin');
  symlinkSync('../model-2', 'model/door');
  symlinkSync('model', 'alias');
});

function info(uri, folder = 'model') {
  writeFileSync('model/scene.gltf', asGltf(parts, uri));
  return clipspace(`info ${folder}/scene.gltf`);
}

test.each([['parts/a%20b.bin'], ['parts\\a b.bin'], ['inside.bin'], ['inside.bin', 'alias']])(
  'a buffer at %s is read',
  async (uri, folder) => {
    expect(await info(uri, folder)).toMatchObject({ stderr: '', stdout: expect.stringMatching(/triangles\W+1\b/i) });
  },
);

test.each([
  ['../model-2/a.bin', "is not inside the file's folder"],
  ['%2e%2e%5cmodel-2/a.bin', "is not inside the file's folder"],
  ['outside.bin', "a link leads out of the file's folder"],
  ['door/a.bin', "a link leads out of the file's folder"],
  ['parts', 'it is not a regular file'],
  ['absent.bin', 'was not found'],
])('a buffer at %s is refused', async (uri, message) => {
  expect(await info(uri)).toMatchObject({ stdout: '', stderr: expect.stringContaining(message) });
});

test('an absolute path is refused', async () => {
  expect((await info(resolve('model-2/a.bin'))).stderr).toContain("is not inside the file's folder");
});

test('an output never replaces a buffer', async () => {
  writeFileSync('model/data.npy', parts.binary);
  writeFileSync('model/scene.gltf', asGltf(parts, 'data.npy'));
  const { code, stderr } = await clipspace('project model/scene.gltf -o model/data.npy');
  expect([code, stderr]).toEqual([1, expect.stringContaining('would replace the input')]);
  expect(readFileSync('model/data.npy').equals(parts.binary)).toBe(true);
});
