import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { runInNewContext } from 'node:vm';
import * as esbuild from 'esbuild';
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
  ['slerp', ['quaternionFromAxisAngle', 'quaternionNorm', 'quaternionPhase', 'quaternionPower', 'slerp']],
  ['unproject', ['unproject']],
  ['calibratedView', ['calibratedView', 'composeView']],
  ['orbitView', ['composeView', 'fitWindow', 'orbitView']],
])('importing %s brings in only what it calls', async (name, expected) => {
  const { files, names } = await bundle(name);
  expect(names.sort()).toEqual(expected);
  const outside = files
    .filter((file) => !/src.(camera|core)/.test(file) && file !== 'app')
    .map((file) => basename(file));
  expect(outside).toEqual([]);
});

test('composeView, lookAt and perspective take under 10 KB, and work as bundled', async () => {
  const { outputFiles } = await esbuild.build({
    stdin: { contents: "export { composeView, lookAt, perspective } from './src/camera/index.ts';", resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'iife',
    globalName: 'app',
    write: false,
  });
  const [{ contents, text }] = outputFiles;
  expect(contents.length).toBeLessThan(10_000);
  const { composeView, lookAt, perspective } = runInNewContext(`${text}; app`);
  const { matrix } = composeView({
    projection: perspective({ fovY: 1, aspect: 1, near: 1, far: 9 }),
    view: lookAt({ eye: [0, 3, 4], target: [0, 0, 0] }),
    viewport: { width: 1, height: 1 },
  });
  expect(matrix[15]).toBeCloseTo(5, 12);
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
