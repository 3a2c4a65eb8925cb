import { expect, test } from 'vitest';
import { composeView, lookAt, perspective } from '../../src/camera/index.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { cloud } from '../support/scenes.js';

const viewport = { width: 1920, height: 1080 };
const FOCAL = 540 / Math.tan(Math.PI / 6);
const EYE = [3, -8, 6];
const view = composeView({
  projection: perspective({ fovY: Math.PI / 3, aspect: 16 / 9, near: 0.1, far: Infinity }),
  view: lookAt({ eye: EYE, target: [0, 0, 0], up: [0, 0, 1] }),
  viewport,
});
const clip = (p) =>
  [0, 1, 2, 3].map((i) => p.reduce((sum, x, j) => sum + x * view.matrix[4 * j + i], view.matrix[12 + i]));
const planesBeyond = ([x, y, z, w]) => [x < -w, x > w, y < -w, y > w, z < 0, z > w];

/** The bound that docs/conventions.md states, on each axis. */
const bound = (planes, farthest, w) =>
  0.01 + (6.6e-7 * (1 + 5 * planes) * (FOCAL + 1.5 * viewport.width) * farthest) / w;

/** Primitives around the point that the camera faces, with corners some `reach` away. */
function primitives(corners, reach) {
  return Array.from({ length: 200 }, (_, seed) => {
    const [middle, ...arms] = [0, 1, 2].map((i) => [
      ...cloud(1, 3 * seed + i, { centre: [0, 0, 0], radius: 1, type: Float64Array }),
    ]);
    const [a, b] = arms.map((arm) => arm.map((x) => (reach * x) / Math.hypot(...arm)));
    const ends = corners === 2 ? [a, a.map((x) => -x)] : [a, b, a.map((x, i) => -x - b[i])];
    return ends.map((end) => end.map((x, i) => Math.fround(x + middle[i])));
  });
}

describeEngines(
  'a cut vertex',
  (context) => {
    const cases = ['clipLines', 'clipTriangles'].flatMap((operation) =>
      [10, 1e3, 1e4].map((reach) => [operation, reach]),
    );
    test.each(cases)('of %s, with corners %i away, is within the stated bound', async (operation, reach) => {
      const corners = operation === 'clipLines' ? 2 : 3;
      const sources = primitives(corners, reach);
      const result = await context.engine[operation](Float32Array.from(sources.flat(2)), view);
      expect(result.count).toBeGreaterThanOrEqual(sources.length);
      let [ofBound, ofMeasured] = [0, 0];
      for (let vertex = 0; vertex < corners * result.count; vertex++) {
        const source = sources[result.sources[Math.floor(vertex / corners)]];
        const weights = result.weights.subarray(corners * vertex, corners * (vertex + 1));
        const clipped = source.map(clip);
        const [x, y, , w] = [0, 1, 2, 3].map((i) =>
          clipped.reduce((sum, corner, j) => sum + weights[j] * corner[i], 0),
        );
        const [atX, atY] = result.screen.subarray(4 * vertex);
        const miss = Math.max(Math.abs(atX - 960 * (1 + x / w)), Math.abs(atY - 540 * (1 - y / w)));
        const planes = [0, 1, 2, 3, 4, 5].filter((i) => clipped.some((corner) => planesBeyond(corner)[i])).length;
        const farthest = Math.max(...source.map((corner) => Math.hypot(...corner.map((at, i) => at - EYE[i]))));
        ofBound = Math.max(ofBound, miss / bound(planes, farthest, Math.abs(w)));
        ofMeasured = Math.max(ofMeasured, miss / (0.01 + (0.0005 * farthest) / Math.abs(w)));
      }
      expect(ofBound).toBeLessThan(1);
      // The page also states this, for roundings that do not all go the same way.
      expect(ofMeasured).toBeLessThan(1);
    });
  },
  ENGINES.filter(({ backend, shape }) => backend !== 'reference' && !shape),
);
