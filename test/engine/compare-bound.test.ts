import { describe, expect, test, vi } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { anchorOf } from '../../src/core/equations.js';
import { compareToReference, createEngine } from '../../src/index.js';
import { expectAgreement } from '../support/assert.js';
import { brownConrady, FOLDING, fisheye, lensView, openCvPixel } from '../support/lenses.js';
import { CAMERA, cloud, lookFrom, points } from '../support/scenes.js';

// The real anchor, unless a test plants a wrong one.
vi.mock('../../src/core/equations.js', { spy: true });

const one = (row) => ({ count: 1, sources: Uint32Array.of(0), screen: points(row) });

describe("the error bound's anchor", () => {
  const centre = [500012.3, 5400000.1, 312.7];
  const eye = [500015, 5400004, 314];

  test.each([
    ['perspective', CAMERA.matrix],
    ['shallow perspective', mat4d.perspective(1, 1, 4, 6)],
    ['twice as deep as near', mat4d.perspective(1, 1, 3, 6)],
    ['reversed and infinite', mat4d.perspectiveReverseZ(1, 1, 0.1)],
    ['parallel', mat4d.ortho(-2, 3, -2, 1, 1, 9)],
  ])("does not follow the engine's to the wrong place: %s", async (_, projection) => {
    const engine = await createEngine({ backend: 'wasm' });
    const view = { matrix: lookFrom(projection, eye, centre), viewport: { width: 1000, height: 1000 } };
    const positions = cloud(500, 1, { centre, radius: 1, type: Float64Array });
    expect(expectAgreement(positions, view, await engine.project(positions, view)).worstPixels).toBeGreaterThan(0);
    await vi.mocked(anchorOf).withImplementation(
      () => [eye[0] + 1000, eye[1], eye[2]],
      async () => expect(compareToReference(positions, view, await engine.project(positions, view)).ok).toBe(false),
    );
    engine.destroy();
  });
});

describe('compareToReference under a lens', () => {
  const wide = fisheye([-0.013, 0.021, -0.011, 0.002], { fx: 500, fy: 505 });

  test.each([
    ['Brown-Conrady', brownConrady([-0.28, 0.07, 0.002, -0.001, 0.01]), [0.75, 0.25, 1]],
    ['rational', brownConrady([0.52, -2.6, 0.0007, -0.0002, 1.5, 0.4, -2.43, 1.43]), [-0.5, 0.25, 1]],
    ['fisheye', wide, [0.5, 0.5, 1]],
    ['fisheye at 70°', wide, [2.5, 1.25, 1]],
  ])('accepts the right pixel, and none 0.005 px away: %s', (_, lens, point) => {
    const [x, y] = openCvPixel(lens, point);
    const accepts = (...pixel) => compareToReference(points(point), lensView(lens), one([...pixel, 0.9, 1])).ok;
    expect([accepts(x, y), accepts(x + 0.005, y), accepts(x, y - 0.005)]).toEqual([true, false, false]);
  });

  const row = (x, outcode, floats) => [
    points([x, 0, 1]),
    { count: 1, outcodes: Uint16Array.of(outcode), positions: points(floats) },
  ];
  test.each([
    ['vertex 0 has x 420', points([0.2, 0, 1]), one([420, 240, 0.9, 1])],
    ['vertex 0 is listed, but its outcode is 16384', points([1.8, 0, 1]), one([345.2, 240, 0.9, 1])],
    // The pinhole camera puts it at 670.
    [
      'vertex 0 is visible, but missing',
      points([0.7, 0, 1]),
      { count: 0, sources: Uint32Array.of(), screen: points() },
    ],
    ['vertex 0 has outcode 0; expected 16384', ...row(1.8, 0, [345.2, 240, 0.9, 1])],
    ['vertex 0 has outcode 2; expected 0', ...row(0.7, 2, [618.55, 240, 0.9, 1])],
  ])('reports: %s', (message, positions, result) => {
    expect(compareToReference(positions, FOLDING, result).messages).toEqual([expect.stringContaining(message)]);
  });

  test('lets only a vertex on the valid radius go either way', () => {
    const accepts = (x, outcode) => {
      const [positions, result] = row(x, outcode, [...openCvPixel(FOLDING.lens, [x, 0, 1]), 0.9, 1]);
      return compareToReference(positions, FOLDING, result).ok;
    };
    const radii = [-1e-5, 0, 1e-5].map((step) => Math.sqrt(1 / 0.9) + step);
    expect(radii.map((x) => accepts(x, 2))).toEqual([true, true, false]);
    expect(radii.map((x) => accepts(x, 16386))).toEqual([false, true, true]);
  });

  test('does not let clip space be clamped', () => {
    const accepts = (x) => {
      const [positions, result] = row(0.7, 0, [x, -0.5 / 240, 0.9, 1]);
      return compareToReference(positions, FOLDING, result, { space: 'clip' }).ok;
    };
    expect([accepts(670.5 / 320 - 1), accepts(1)]).toEqual([true, false]);
  });
});
