import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { build } from 'vite';
import { expect, test } from 'vitest';
import { pictures } from '../../scripts/pictures/cameras.js';
import { draw } from '../../scripts/pictures/svg.js';
import * as camera from '../../src/camera/index.js';
import { createEngine } from '../../src/index.js';

/** An app's bundle of one function. */
async function bundle(name) {
  const source = `import { ${name} } from ${JSON.stringify(resolve('src/camera/index.ts'))}; console.log(${name});`;
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    publicDir: false,
    plugins: [
      { name: 'app', resolveId: (id) => (id === 'app' ? id : null), load: (id) => (id === 'app' ? source : null) },
    ],
    build: { write: false, minify: false, rolldownOptions: { input: 'app' } },
  });
  const [{ modules }] = output;
  // wgpu-matrix has functions of the same names.
  const code = Object.entries(modules)
    .flatMap(([id, module]) => (/src.camera/.test(id) ? module.code : []))
    .join('\n');
  return {
    files: Object.keys(modules).filter((id) => modules[id].renderedLength > 0),
    names: Object.keys(camera).filter((each) => new RegExp(`(function|class|var) ${each}\\b`).test(code)),
  };
}

test.each([
  ['perspective', ['perspective']],
  ['lookAt', ['lookAt']],
  ['slerp', ['slerp']],
  ['unproject', ['unproject']],
  ['calibratedView', ['calibratedView', 'composeView']],
  ['orbitView', ['composeView', 'fitWindow', 'orbitView']],
])('importing %s brings in only what it calls', async (name, expected) => {
  const { files, names } = await bundle(name);
  expect(names.sort()).toEqual(expected);
  const outside = files
    .filter((file) => !/src.(camera|core)/.test(file) && file !== 'app')
    .map((file) => basename(file));
  expect(outside).toEqual(['perspective', 'unproject'].includes(name) ? [] : ['wgpu-matrix.module.js']);
});

test('the manual names every function, and its pictures are what the library draws', async () => {
  const manual = readFileSync('docs/cameras.md', 'utf8');
  expect(Object.keys(camera).filter((name) => !manual.includes(name))).toEqual([]);
  const engine = await createEngine({ backend: 'reference' });
  for (const [name, picture] of Object.entries(pictures)) {
    expect(manual).toContain(`images/${name}.svg`);
    expect(readFileSync(`docs/images/${name}.svg`, 'utf8').replaceAll('\r', '')).toBe(await draw(engine, picture()));
  }
  engine.destroy();
});
