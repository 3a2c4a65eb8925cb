import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement, expectClose } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { CAMERA, cloud, DYADIC, IDENTITY, inOpenGL, points, SQUARE } from '../support/scenes.js';

const STEP = 2 ** -10;

describeEngines('conventions', (context) => {
  /** Checks the outcodes that transform gives, and that project keeps just the vertices that have none. */
  async function expectOutcodes(positions, view, outcodes) {
    expect([...(await context.engine.transform(positions, view)).outcodes]).toEqual(outcodes);
    const projected = await context.engine.project(positions, view);
    expect([...projected.sources]).toEqual([...outcodes.keys()].filter((i) => outcodes[i] === 0));
    expectAgreement(positions, view, projected);
    return projected.screen;
  }

  test('a point behind the eye, or level with it, is not visible', async () => {
    const positions = points([1, 1, 2], [0.5, 0.5, 0], [1, 1, -2]);
    const screen = await expectOutcodes(positions, CAMERA, [1 | 2 | 4 | 8 | 16 | 64, 2 | 8 | 16 | 64, 0]);
    expectClose(screen, [75, 25, 50 / 99, 2], 1e-4);
  });

  test.each([
    ['clip', [1, 1, 1, 1.5, 1, 1, -6, -2, 3, 0, 4, 3]],
    ['ndc', [2 / 3, 2 / 3, 2 / 3, 1.5, NaN, NaN, NaN, -2, 1, 0, 4 / 3, 3]],
    ['screen', [250 / 3, 50 / 3, 2 / 3, 1.5, NaN, NaN, NaN, -2, 100, 50, 4 / 3, 3]],
    [undefined, [250 / 3, 50 / 3, 2 / 3, 1.5, NaN, NaN, NaN, -2, 100, 50, 4 / 3, 3]],
  ])('space %s keeps every row, and mirrors none', async (space, rows) => {
    const result = await context.engine.transform(points([1, 1, -1.5], [1, 1, 2], [3, 0, -3]), DYADIC, { space });
    expectClose(result.positions, rows, 1e-4);
    expect([...result.outcodes]).toEqual([0, 95, 32]);
  });

  test.each([
    ['clip', [0, 0, -0.25, 1.25]],
    ['ndc', [0, 0, -0.2, 1.25]],
    ['screen', [50, 50, 0.4, 1.25]],
  ])('space %s under depth from −1 to 1', async (space, row) => {
    const { positions } = await context.engine.transform(points([0, 0, -1.25]), inOpenGL(DYADIC), { space });
    expectClose(positions, row, 1e-5);
  });

  test.each([CAMERA, inOpenGL(CAMERA)])('the near plane is at 1 with depthRange $depthRange', async (view) => {
    const screen = await expectOutcodes(points([0, 0, -0.75], [0, 0, -1.5]), view, [16, 0]);
    expectClose(screen, [50, 50, 100 / 297, 1.5], 1e-5);
  });

  test.each([DYADIC, inOpenGL(DYADIC)])('each plane is included, with depthRange $depthRange', async (view) => {
    const at = (by) => [
      [-1.5 - by, 0, -1.5],
      [1.5 + by, 0, -1.5],
      [0, -1.5 - by, -1.5],
      [0, 1.5 + by, -1.5],
      [0, 0, -1 + by],
      [0, 0, -2 - by],
    ];
    const screen = await expectOutcodes(points(...at(0)), view, [0, 0, 0, 0, 0, 0]);
    expectClose(
      screen.filter((_, i) => i % 4 < 2),
      [0, 50, 100, 50, 50, 100, 50, 0, 50, 50, 50, 50],
      1e-4,
    );
    await expectOutcodes(points(...at(STEP)), view, [1, 2, 4, 8, 16, 32]);
    await expectOutcodes(points([2, 2, -2], [-1, -1, -1], [0, 0, 0]), view, [0, 0, 16 | 64]);
  });

  test('each extra plane is included, and has its own bit', async () => {
    const clipPlanes = [
      [1, 0, 0, 0.5],
      [-1, 0, 0, 0.5],
      [0, 2, 0, 1],
      [0, -2, 0, 1],
      [0, 0, 1, -0.25],
      Float32Array.of(0, 0, -4, 3),
    ];
    const at = (by) => [
      [-0.5 - by, 0, 0.5],
      [0.5 + by, 0, 0.5],
      [0, -0.5 - by, 0.5],
      [0, 0.5 + by, 0.5],
      [0, 0, 0.25 - by],
      [0, 0, 0.75 + by],
    ];
    for (const count of [6, 0, 1, 2, 3, 4, 5]) {
      const view = { matrix: IDENTITY, viewport: SQUARE, clipPlanes: clipPlanes.slice(0, count) };
      const outside = clipPlanes.map((_, i) => (i < count ? 256 << i : 0));
      await expectOutcodes(points(...at(0), ...at(STEP)), view, [0, 0, 0, 0, 0, 0, ...outside]);
    }
  });

  test.each([
    [{}, [150, 12.5, 0.25]],
    [{ x: -10.5, y: 7.25 }, [139.5, 19.75, 0.25]],
    [{ y: 10, origin: 'bottom-left' }, [150, 97.5, 0.25]],
    [{ minDepth: 0.5, maxDepth: 0.75 }, [150, 12.5, 0.5625]],
    [{ minDepth: 1, maxDepth: 0 }, [150, 12.5, 0.75]],
  ])('viewport %j', async (fields, row) => {
    const view = { matrix: IDENTITY, viewport: { width: 200, height: 100, ...fields } };
    expectClose(await expectOutcodes(points([0.5, 0.75, 0.25]), view, [0]), [...row, 1], 1e-4);
  });

  test('corners stay inside a viewport whose edges float32 cannot hold', async () => {
    const viewport = { x: 0.1, y: -0.3, width: 1000.2, height: 700.6, minDepth: 0.1, maxDepth: 0.3 };
    const screen = await expectOutcodes(points([-1, 1, 0], [1, -1, 1]), { matrix: IDENTITY, viewport }, [0, 0]);
    [0.1, -0.3, 0.1].forEach((low, i) => void expect(screen[i]).toBeGreaterThanOrEqual(low));
    [1000.3, 700.3, 0.3].forEach((high, i) => void expect(screen[4 + i]).toBeLessThanOrEqual(high));
  });

  test.each([
    ['infinite', mat4d.perspective(Math.PI / 2, 1, 1, Infinity), 0.999999, 4e-7, [0, 16, 0]],
    ['reversed infinite', mat4d.perspectiveReverseZ(Math.PI / 2, 1, 1), 1e-6, 1e-12, [0, 32, 0]],
    ['reversed', mat4d.perspectiveReverseZ(Math.PI / 2, 1, 1, 2e6), 1 / 1999999, 1e-12, [0, 32, 16]],
    ['distant', mat4d.perspective(Math.PI / 2, 1, 1, 2e6), 1999998 / 1999999, 4e-7, [0, 16, 32]],
  ])('%s depth', async (_, matrix, depth, tolerance, outcodes) => {
    const positions = points([0, 0, -1e6], [0, 0, -0.5], [0, 0, -2.01e6]);
    const screen = await expectOutcodes(positions, { matrix, viewport: SQUARE }, outcodes);
    expectClose([screen[2]], [depth], tolerance);
    expectClose([screen[0], screen[1], screen[3]], [50, 50, 1e6], 1e-4);
  });

  test('a parallel view has w = 1 and linear depth', async () => {
    const view = { matrix: mat4d.ortho(10, 30, -5, 5, 2, 12), viewport: SQUARE };
    const screen = await expectOutcodes(points([15, 2.5, -4], [9, 0, -4], [15, 0, 4]), view, [0, 1, 16]);
    expectClose(screen, [25, 25, 0.2, 1], 1e-4);
  });

  test.each([
    ['zero', new Array(16).fill(0), 0],
    ['constant', [0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0.5, 0.5, 1], 500],
    ['flattened in x', mat4d.scale(CAMERA.matrix, [0, 1, 1]), 500],
    ['flattened in x and y', mat4d.scale(CAMERA.matrix, [0, 0, 1]), 500],
    ['of rank one', [0, 0, 0, 0, 0, 0, 0, 0, -0.5, -0.5, -0.5, -1, 0, 0, 0, 0], 500],
    ['negated', CAMERA.matrix.map((value) => -value), 0],
    ['times 1e-20', CAMERA.matrix.map((value) => value * 1e-20), 500],
    ['times 1e20', CAMERA.matrix.map((value) => value * 1e20), 500],
  ])('a matrix that is %s', async (_, matrix, count) => {
    const positions = cloud(500, 1, { centre: [0, 0, -10], radius: 2 });
    const view = { matrix, viewport: SQUARE };
    const projected = await context.engine.project(positions, view);
    expect(projected.count).toBe(count);
    expectAgreement(positions, view, projected);
    expectAgreement(positions, view, await context.engine.transform(positions, view));
  });

  test.each([Float32Array, Float64Array])('a vertex that is not finite harms no other (%#)', async (type) => {
    const good = [1, 1, -2];
    const bad = [NaN, Infinity, -Infinity, 1e39].flatMap((value) => [0, 1, 2].map((axis) => good.with(axis, value)));
    const positions = type.from(bad.flatMap((vertex) => [...vertex, ...good]));
    const screen = await expectOutcodes(
      positions,
      CAMERA,
      bad.flatMap(() => [128, 0]),
    );
    expectClose(
      screen,
      bad.flatMap(() => [75, 25, 50 / 99, 2]),
      1e-4,
    );
    for (const space of ['clip', 'ndc', 'screen']) {
      const result = await context.engine.transform(positions, CAMERA, { space });
      expect([...result.positions.subarray(0, 4)]).toEqual([NaN, NaN, NaN, NaN]);
      expectAgreement(positions, CAMERA, result, { space });
    }
  });

  test('a vertex whose clip coordinates overflow is not finite', async () => {
    const view = { matrix: mat4d.scale(CAMERA.matrix, [1e10, 1e10, 1e10]), viewport: SQUARE };
    await expectOutcodes(points([1e30, 0, -1e30], [0, 0, -2e-10]), view, [128, 0]);
  });
});
