import { expect, test } from 'vitest';
import { buildBounds, visibleRuns } from '../../src/core/bounds.js';
import { fold } from '../../src/core/constants.js';
import { checkView } from '../../src/core/view.js';
import { createEngine } from '../../src/index.js';
import { expectSameBytes } from '../support/assert.js';
import { CAMERA, random } from '../support/scenes.js';

test('a slanting lasso reads only the blocks along it', () => {
  // Block 16y + x lies within that pixel, 0.3 from its sides.
  const boxes = Float64Array.from({ length: 6 * 256 }, (_, i) => {
    const block = Math.floor(i / 6);
    return [block % 16, block >> 4, 0][i % 3] + (i % 6 < 3 ? 0.3 : 0.7);
  });
  const view = checkView({
    matrix: [1 / 8, 0, 0, 0, 0, -1 / 8, 0, 0, 0, 0, 1, 0, -1, 1, 0, 1],
    viewport: { width: 16, height: 16 },
    region: [0, 0, 16, 16, 15.95, 16, 0, 0.05],
  });
  const runs = visibleRuns(buildBounds(boxes), fold(view), 0, 256 * 4096, 4096).map((at) => at / 4096);
  expect(runs).toEqual(Array.from({ length: 32 }, (_, i) => 17 * (i >> 1) + (i % 2)));
});

test('an upload gives the points that its array does, under any outline', async () => {
  const next = random(11);
  // Ground that passes under the eye, in rows.
  const positions = Float32Array.from({ length: 3 * 2 ** 19 }, (_, i) => {
    const point = Math.floor(i / 3);
    return [(point % 512) / 16 - 16, next() / 8 - 3, 2 - (point >> 9) / 32][i % 3];
  });
  const engine = await createEngine({ backend: 'wasm', threads: 1 });
  const uploads = [await engine.upload(positions), await engine.upload(positions, { order: 'spatial' })];
  let kept = 0;
  for (let round = 0; round < 30; round++) {
    const viewport = { x: 7, y: -4, width: 300, height: 200, origin: round % 2 ? 'bottom-left' : 'top-left' };
    const region = Array.from({ length: 6 + 2 * (round % 5) }, (_, i) => (i % 2 ? 240 : 340) * next() - 20);
    const view = { ...CAMERA, viewport, region };
    const { sources } = await engine.project(positions, view);
    for (const upload of uploads) {
      const own = (await engine.project(upload, view)).sources.sort();
      expectSameBytes({ sources: own }, { sources });
    }
    kept += sources.length;
  }
  expect(kept).toBeGreaterThan(2 ** 19);
  engine.destroy();
});
