import { expect, test } from 'vitest';
import { expectAgreement, expectClose } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { expected } from './shared.js';

const { cases } = expected('clipping.json');

describeEngines('Mesa', (context) => {
  for (const type of [Float32Array, Float64Array]) {
    test.each(cases)(`points of $name, as a ${type.name}`, async ({ points, visiblePoints, ...scene }) => {
      const { matrix, depthRange, viewport, clipPlanes } = scene;
      const view = { matrix, depthRange, viewport, clipPlanes };
      const positions = type.from(points);
      const sources = visiblePoints.map(({ source }) => source);

      const projected = await context.engine.project(positions, view);
      const transformed = await context.engine.transform(positions, view);
      expect([...projected.sources]).toEqual(sources);
      expect([...transformed.outcodes.keys()].filter((i) => transformed.outcodes[i] === 0)).toEqual(sources);
      visiblePoints.forEach(({ source, screen: [x, y, depth] }, i) => {
        for (const row of [projected.screen.subarray(4 * i), transformed.positions.subarray(4 * source)]) {
          expectClose(row.subarray(0, 2), [x, y], 0.05);
          expectClose(row.subarray(2, 3), [depth], 1e-5);
        }
      });
      expectAgreement(positions, view, projected);
      expectAgreement(positions, view, transformed);
    });
  }
});
