import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';

const root = new URL('../', import.meta.url);

/** What each part of `src/` may import, besides itself and `core`. */
const MAY_IMPORT = {
  'src/index.ts': ['src/engine', 'src/reference'],
  'src/gpu.ts': ['src/webgpu'],
  'src/cli': ['src/index.js', 'src/cloud', 'src/io', 'src/camera'],
  'src/cloud': ['src/engine', 'src/io', 'src/camera'],
  'src/engine': ['src/reference', 'src/wasm', 'src/webgpu'],
  'src/io': ['src/camera'],
  'src/webgpu': ['wgsl'],
  'src/wasm': [],
  'src/reference': [],
  'src/camera': [],
  'src/core': [],
};

const partOf = (path) => path.match(/^(src\/)?[^/]+/)[0];

/** Every import under a folder: static, dynamic or of types. `to` is the part that a relative one reaches. */
function importsOf(folder) {
  return readdirSync(new URL(folder, root), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
    .flatMap((file) =>
      ts.preProcessFile(readFileSync(new URL(file, root), 'utf8')).importedFiles.map(({ fileName: name }) => ({
        file,
        name,
        from: partOf(file),
        to: name.startsWith('.') ? partOf(posix.join(file, '..', name)) : undefined,
      })),
    );
}

const imports = importsOf('src');

test('every part of the source has a rule', () => {
  expect(new Set(imports.map(({ from }) => from))).toEqual(new Set(Object.keys(MAY_IMPORT)));
});

test('imports point one way', () => {
  const allowed = ({ from, to, name }) =>
    to ? [from, 'src/core', ...MAY_IMPORT[from]].includes(to) : !/^clipspace(\/|$)/.test(name);
  expect(imports.filter((each) => !allowed(each))).toEqual([]);
});

test("only the command imports Node's modules", () => {
  const ofNode = imports.filter(({ name }) => isBuiltin(name));
  expect(ofNode).not.toEqual([]);
  expect(ofNode.filter(({ from }) => from !== 'src/cli')).toEqual([]);
});

test("the demo's own files import the library by its public names", () => {
  const ofDemo = importsOf('demo');
  expect(ofDemo.map(({ name }) => name)).toContain('clipspace');
  expect(ofDemo.filter(({ to }) => to?.startsWith('src/'))).toEqual([]);
});
