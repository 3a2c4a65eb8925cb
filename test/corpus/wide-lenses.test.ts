import { expect, test } from 'vitest';
import { calibratedView } from '../../src/camera/index.js';
import { expectClose } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { expected } from './shared.js';

describeEngines(
  'wide lenses',
  (context) => {
    test.each(expected('wide-lenses.json').cases)('$name', async ({ camera, points, pixels, z, hidden = [] }) => {
      const view = calibratedView(camera);
      const { count, screen } = await context.engine.project(Float64Array.from([...points, ...hidden]), view);
      expect(count).toBe(z.length);
      expectClose(
        screen.filter((_, i) => i % 4 < 2),
        pixels,
        0.02,
      );
      expectClose(
        screen.filter((_, i) => i % 4 === 3),
        z,
        1e-3,
      );
    });
  },
  ENGINES.filter(({ shape }) => !shape),
);
