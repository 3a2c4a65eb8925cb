import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import tsconfig from '../tsconfig.json';

const root = new URL('../', import.meta.url);

/** What each part of `src/` may import, besides itself and `core`. */
const MAY_IMPORT = {
  'src/index.ts': ['src/engine', 'src/reference'],
  'src/gpu.ts': ['src/webgpu'],
  'src/cli': ['src/index.js', 'src/cloud', 'src/io', 'src/camera'],
  'src/cloud': ['src/engine', 'src/io', 'src/camera'],
  'src/engine': ['src/reference', 'src/wasm', 'src/webgpu'],
  'src/io': ['src/camera'],
  'src/three': ['src/camera'],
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

test('the three.js adapter imports no package, even for types', () => {
  expect(imports.filter(({ from, to }) => from === 'src/three' && !to)).toEqual([]);
});

test("only the command imports Node's modules", () => {
  const ofNode = imports.filter(({ name }) => isBuiltin(name));
  expect(ofNode).not.toEqual([]);
  expect(ofNode.filter(({ from }) => from !== 'src/cli')).toEqual([]);
});

test('the command imports what a user can, and beyond that only limits, choices and two ways to word a message', () => {
  const entries = ['index', 'io/index', 'camera/index', 'cloud/index'].map((name) => `../${name}.js`);
  const others = imports
    .filter(({ from, to, name }) => from === 'src/cli' && to && to !== from && !entries.includes(name))
    .flatMap(({ file, name }) => {
      const lines = readFileSync(new URL(file, root), 'utf8').split('\n');
      const line = lines.find((each) => each.includes(`'${name}'`));
      return line.match(/^import \{ (.*) \}/)?.[1].split(', ') ?? line;
    });
  expect(new Set(others)).toEqual(new Set(['LIMITS', 'POSE_CHOICES', 'grouped', 'messageOf']));
});

test("the demo's own files import the library by its public names", () => {
  const ofDemo = importsOf('demo');
  expect(ofDemo.map(({ name }) => name)).toContain('clipspace');
  expect(ofDemo.filter(({ to }) => to?.startsWith('src/'))).toEqual([]);
});

test('npm start and the scene that it shares with the demo import only entry points', () => {
  const entries = Object.values(tsconfig.compilerOptions.paths).map(([file]) => posix.normalize(file));
  const reached = importsOf('scripts')
    .filter(({ file, to }) => /^scripts\/(start|scene)/.test(file) && to?.startsWith('src/'))
    .map(({ file, name }) => posix.join(file, '..', name).replace(/js$/, 'ts'));
  expect(reached).toContain('src/cloud/index.ts');
  expect(reached.filter((file) => !entries.includes(file))).toEqual([]);
});

/** Each circle that a depth-first walk closes, as `a -> b -> a`. A graph with any circle gives at least one. */
function circlesOf(edges) {
  const circles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    else if (!done.has(file)) {
      for (const [from, to] of edges) if (from === file) visit(to, [...path, file]);
      done.add(file);
    }
  };
  for (const [file] of edges) visit(file, []);
  return circles;
}

test('a circle is found, and two ways to one file are none', () => {
  const diamond = ['ab', 'ac', 'bd', 'cd'];
  expect(circlesOf(diamond)).toEqual([]);
  expect(circlesOf([...diamond, 'de', 'eb'])).toEqual(['b -> d -> e -> b']);
});

test('no files import each other in a circle, even for types', () => {
  const edges = [...imports, ...['demo', 'bench', 'conformance', 'scripts'].flatMap(importsOf)]
    .filter(({ to }) => to)
    .map(({ file, name }) => [file, posix.join(file, '..', name).replace(/(\.js)?$/, (js) => js && '.ts')]);
  expect(edges).toContainEqual(['demo/main.ts', 'demo/viewer/viewer.ts']);
  expect(circlesOf(edges)).toEqual([]);
});
