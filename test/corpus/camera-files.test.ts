import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createEngine } from '../../src/index.js';
import { readCamera, readCameras } from '../../src/io/index.js';
import { expectClose } from '../support/assert.js';
import { dataPath, expected } from './shared.js';

const engine = await createEngine({ backend: 'reference' });

test.each(expected('camera-files.json'))('$files.0: $camera', async ({ files, camera, points, pixels, ...rest }) => {
  const sources = files.map((file) => readFileSync(dataPath(file)));
  const options = { width: rest.width, height: rest.height, rectified: rest.rectified };
  const view = await readCamera(sources, { ...options, camera });
  expect((await readCameras(sources, options)).get(camera)).toEqual(view);
  const { screen } = await engine.project(Float64Array.from(points), view);
  expectClose(
    screen.filter((_, i) => i % 4 < 2),
    pixels,
    0.02,
  );
});
