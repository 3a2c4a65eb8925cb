// WESL's own linker is the judge of whether a WGSL file can be read alone.
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { link } from 'wesl';
import { POINT_LIST } from '../../src/core/geometry.js';
import { BINDINGS, declareBindings } from '../../src/webgpu/bindings.js';
import { constantsOf } from '../../src/webgpu/shaders.js';
import { structsSource } from '../../src/webgpu/structs.js';

const folder = new URL('../../wgsl/', import.meta.url);
const names = readdirSync(folder, { recursive: true })
  .filter((name) => name.endsWith('.wgsl'))
  .map((name) => name.replaceAll('\\', '/'));
const files = Object.fromEntries(names.map((name) => [name, readFileSync(new URL(name, folder), 'utf8')]));

/** A stand-in for a package that has several implementations: it declares what any file in them declares. */
function standIn(pattern) {
  const texts = names.filter((name) => pattern.test(name)).map((name) => files[name]);
  const declared = texts.flatMap((text) =>
    Array.from(text.matchAll(/^(?:fn|struct|const) (\w+)/gm), ([, name]) => name),
  );
  return () => [...new Set(declared)].map((name) => `fn ${name}() {}`).join('\n');
}

function linkFile(name, text = files[name]) {
  const structs = Array.from(structsSource().matchAll(/struct (\w+)/g), ([, each]) => each);
  return link({
    weslSrc: { ...files, [name]: text },
    rootModuleName: name,
    constants: constantsOf(
      { shape: 'hardware' },
      { topology: POINT_LIST, input: 0, planes: true, lens: true, clipSpace: true, cull: 'none', squares: true },
    ),
    virtualLibs: {
      structs: structsSource,
      bindings: () => `import structs::{${structs}};\n${declareBindings(Object.keys(BINDINGS))}`,
      operation: standIn(/^operations|^output/),
      output: standIn(/^output/),
      cutting: standIn(/^cut/),
      input: standIn(/^input/),
      order: standIn(/^order/),
      region: standIn(/^region/),
      marking: standIn(/ballot|atomic/),
    },
  });
}

test.each(names)('%s says what it is, and imports just the names that it uses', async (name) => {
  await linkFile(name);
  expect(files[name]).toMatch(/^\/\/ /);
  const body = files[name].replace(/^import [^;]*;|\/\/.*/gm, '');
  const imported = Array.from(files[name].matchAll(/^import .*::\{([^}]*)\}/gm)).flatMap(([, list]) =>
    list.match(/\w+/g),
  );
  expect(imported.filter((each) => !new RegExp(`\\b${each}\\b`).test(body))).toEqual([]);
});

test('a missing import is found', async () => {
  const text = files['scan.wgsl'].replace(/^import constants.*/m, '');
  await expect(linkFile('scan.wgsl', text)).rejects.toThrow(/unresolved identifier/);
});
