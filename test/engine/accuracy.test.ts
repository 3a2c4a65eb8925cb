import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement, expectClose } from '../support/assert.js';
import { describeEngines, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { exactPixel } from '../support/exact.js';
import { cloud, lookFrom } from '../support/scenes.js';

const PLACES = {
  local: [1.3, -2.7, 0.4],
  survey: [500012.345, 5400000.1, 312.7],
  'Earth-centred': [4027893.675, 307045.906, 4919475.172],
};
const CAMERAS = [
  { degrees: 60, width: 1920, height: 1080 },
  { degrees: 10, width: 4096, height: 4096 },
];

function suite(context) {
  for (const [name, place] of Object.entries(PLACES)) {
    for (const type of [Float32Array, Float64Array]) {
      test.each(CAMERAS)(`${name} ${type.name} at $width px and $degrees° is within 0.01 px`, async (camera) => {
        const { degrees, ...viewport } = camera;
        const fov = (degrees * Math.PI) / 180;
        const projection = mat4d.perspective(fov, viewport.width / viewport.height, 0.1, 1e5);
        // Float32 has steps of half a metre out there, so aim at a point that it holds.
        const centre = [...type.from(place)];
        for (const [seed, distance] of [1, 1, 1, 1, 30, 2000].entries()) {
          const direction = cloud(1, seed, { centre: [0, 0, 0], type: Float64Array });
          const eye = centre.map((value, axis) => value + (distance * direction[axis]) / Math.hypot(...direction));
          const view = { matrix: lookFrom(projection, eye, centre), viewport };
          const positions = cloud(1500, seed, { centre, radius: distance * Math.tan(fov / 2), type });
          const result = await context.engine.project(positions, view);
          const transformed = await context.engine.transform(positions, view);
          expect(result.count).toBeGreaterThan(200);
          expectAgreement(positions, view, result);

          let worst = 0;
          result.sources.forEach((source, i) => {
            const [x, y] = exactPixel(view, positions.subarray(3 * source, 3 * source + 3));
            const miss = (rows, row) => Math.hypot(rows[4 * row] - x, rows[4 * row + 1] - y);
            worst = Math.max(worst, miss(result.screen, i), miss(transformed.positions, source));
          });
          expect(worst).toBeLessThan(0.01);
        }
      });
    }
  }

  test('a matrix that flattens the scene onto a sloping plane is as accurate as any', async () => {
    for (let seed = 0; seed < 10; seed++) {
      const normal = cloud(1, seed, { centre: [0, 0, 0], type: Float64Array });
      const unit = [...normal.map((value) => value / Math.hypot(...normal)), 0];
      const flatten = Array.from({ length: 16 }, (_, i) => Number(i % 5 === 0) - unit[i % 4] * unit[i >> 2]);
      const camera = lookFrom(mat4d.perspective(1, 1, 0.1, 50), [3, -4, 5], [0, 0, 0]);
      const view = { matrix: mat4d.multiply(camera, flatten), viewport: { width: 1000, height: 1000 } };
      const positions = cloud(1, seed + 10, { centre: [0, 0, 0], radius: 1, type: Float64Array });
      const { screen } = await context.engine.project(positions, view);
      expectClose(screen.subarray(0, 2), exactPixel(view, positions), 0.01);
    }
  });

  test('northings a quarter of a metre apart stay so', async () => {
    const positions = Float64Array.of(500000, 5400000.1, 0, 500000, 5400000.35, 0);
    // From a metre above, either camera has 500 pixels to the metre.
    for (const projection of [mat4d.perspective(Math.PI / 2, 1, 0.1, 10), mat4d.ortho(-1, 1, -1, 1, 0.1, 10)]) {
      const matrix = lookFrom(projection, [500000, 5400000, 1], [500000, 5400000, 0], [0, 1, 0]);
      const { screen } = await context.engine.project(positions, { matrix, viewport: { width: 1000, height: 1000 } });
      expectClose([screen[0], screen[1], screen[4], screen[5]], [500, 450, 500, 325], 0.01);
    }
  });
}

describeEngines('accuracy', suite, WITHOUT_SUBGROUPS);
