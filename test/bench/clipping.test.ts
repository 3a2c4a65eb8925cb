import { Frustum, Matrix4, Vector3, WebGPUCoordinateSystem } from 'three';
import { describe, expect, test } from 'vitest';
import { plainClipper } from '../../bench/contestants/clipper.js';
import { projector } from '../../bench/contestants/projector.js';
import { randomSoup } from '../../bench/scenes.js';
import type { Primitives } from '../../src/index.js';

describe.each([2, 3] as const)('primitives of %i vertices', (corners) => {
  const soup = randomSoup(corners, 500, 0.5);

  test.each([0.05, 0.5])("three.js's frustum sees the stated shares, with %f crossing", (crossing) => {
    const { positions, count, view } = randomSoup(corners, 20_000, crossing);
    const frustum = new Frustum().setFromProjectionMatrix(new Matrix4().fromArray(view.matrix), WebGPUCoordinateSystem);
    const inside = new Uint8Array(count);
    for (let i = 0; i < corners * count; i++) {
      inside[Math.floor(i / corners)] += +frustum.containsPoint(new Vector3().fromArray(positions, 3 * i));
    }
    for (const vertices of [0, corners]) {
      const share = inside.filter((n) => n === vertices).length / count;
      expect(Math.abs(share - (1 - crossing) / 2)).toBeLessThan(0.01);
    }
  });

  test.each([plainClipper, projector])(
    'a peer passes, but not with stale memory or another scene: %#',
    async (peer) => {
      const runner = await peer(soup, '').start();
      const result = runner.run();
      runner.check(result);
      expect(() => runner.check(result)).toThrow();
      const other = await peer(randomSoup(corners, 500, 0.4), '').start();
      expect(() => runner.check(other.run())).toThrow();
    },
  );

  test.each<[string, (result: Primitives) => unknown]>([
    ['a missing piece', (result) => result.count--],
    ['an extra piece', (result) => result.count++],
    ['a wrong source', ({ sources }) => sources[0]++],
    ['a moved vertex', ({ screen }) => screen.set([screen[0] + 0.02])],
    ['a weight of NaN', ({ weights }) => weights.set([Number.NaN])],
    [
      'a reversed piece',
      ({ screen, weights }) => {
        screen.set([...screen.slice(4, 8), ...screen.slice(0, 4)]);
        weights.set([...weights.slice(corners, 2 * corners), ...weights.slice(0, corners)]);
      },
    ],
  ])('%s fails', async (_, spoil) => {
    const runner = await plainClipper(soup, '').start();
    const result = runner.run() as Primitives;
    spoil(result);
    expect(() => runner.check(result)).toThrow(/primitive/);
  });
});
