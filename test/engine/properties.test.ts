import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { expectAgreement } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { CAMERA, cloud, inOpenGL, lookFrom, random } from '../support/scenes.js';

const around = (edges) => edges.flatMap((edge) => [edge - 1, edge, edge + 1]);
/** A pair of outcodes, a vector, a mask word, a tile and a workgroup. */
const COUNTS = around([1, 4, 32, 64, 256, 1024, 2048, 16384, 32768]);

const SHARES = {
  none: () => false,
  all: () => true,
  'the first': (i) => i === 0,
  'the last': (i, count) => i === count - 1,
  some: (i) => random(i)() < 0.4,
  'every other tile': (i) => (i & 1024) === 0,
};

const PROJECTIONS = [
  (fov) => mat4d.perspective(fov, 1.5, 0.5, 9),
  (fov) => mat4d.perspective(fov, 1, 0.01, Infinity),
  (fov) => mat4d.perspectiveReverseZ(fov, 2, 0.1, 8),
  (fov) => mat4d.perspectiveReverseZ(fov, 0.7, 0.1),
  (fov) => mat4d.frustum(-0.2, fov, -fov, 0.1, 1, 20),
  (fov) => mat4d.ortho(-fov, 3, -2, 2 * fov, 1, 8),
];

const scenes = fc.record({
  seed: fc.nat(),
  project: fc.constantFrom(...PROJECTIONS),
  distance: fc.constantFrom(0, 30, 1e4, 6.4e6),
  type: fc.constantFrom(Float32Array, Float64Array),
  planes: fc.nat(6),
  openGL: fc.boolean(),
  origin: fc.constantFrom('top-left', 'bottom-left'),
  space: fc.constantFrom('clip', 'ndc', 'screen'),
});

function build({ seed, project, distance, planes, openGL, origin }) {
  const next = random(seed);
  const near = (point, reach) => point.map((value) => value + reach * (2 * next() - 1));
  const centre = near([0, 0, 0], distance);
  const [x, y, width, height] = near([0, 0, 2100, 2100], 2000);
  const clipPlanes = Array.from({ length: planes }, () => {
    const [a, b, c] = near([0, 0, 0], 1);
    return [a, b, c, 3 * next() - a * centre[0] - b * centre[1] - c * centre[2]];
  });
  const view = {
    matrix: lookFrom(project(0.2 + 2 * next()), near(centre, 4), centre),
    viewport: { x, y, width, height, minDepth: next(), maxDepth: next(), origin },
    clipPlanes,
  };
  return { centre, next, view: openGL ? inOpenGL(view) : view };
}

describeEngines('properties', (context) => {
  async function check(positions, view, space) {
    const projected = await context.engine.project(positions, view);
    const transformed = await context.engine.transform(positions, view, { space });
    expectAgreement(positions, view, transformed, { space });
    return { ...expectAgreement(positions, view, projected), count: projected.count };
  }

  test.each(Object.keys(SHARES))('%s visible, at counts around each edge', async (share) => {
    for (const count of COUNTS.filter((each) => each < 4096 || share === 'some' || (each & 1023) === 1)) {
      const positions = cloud(count, count, { centre: [0, 0, -10], radius: 2 });
      let visible = count;
      for (let i = 0; i < count; i++) {
        if (SHARES[share](i, count)) continue;
        positions[3 * i + 2] = 10;
        visible--;
      }
      expect(await check(positions, CAMERA, 'screen')).toMatchObject({ count: visible, checked: count, borderline: 0 });
    }
  });

  test('any view agrees with the reference', async () => {
    let visible = 0;
    const property = fc.asyncProperty(scenes, fc.nat(2500), async (scene, count) => {
      const { view, centre } = build(scene);
      const result = await check(cloud(count, scene.seed, { centre, type: scene.type }), view, scene.space);
      visible += result.count;
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
    expect(visible).toBeGreaterThan(2000);
  });

  test('points within rounding of a plane stay within the bound', async () => {
    const property = fc.asyncProperty(scenes, async (scene) => {
      const { view, next } = build({ ...scene, openGL: false });
      const inverse = mat4d.inverse(view.matrix);
      const positions = Array.from({ length: 600 }, (_, i) => {
        const ndc = [2 * next() - 1, 2 * next() - 1, next()].with(i % 3, [-1, -1, 0, 1, 1, 1][i % 6]);
        const row = (r) => inverse[r] * ndc[0] + inverse[4 + r] * ndc[1] + inverse[8 + r] * ndc[2] + inverse[12 + r];
        return [0, 1, 2].map((axis) => row(axis) / row(3));
      });
      await check(scene.type.from(positions.flat()), view, scene.space);
    });
    await fc.assert(property, { seed: 2, numRuns: 60 });
  });

  test('any float32 bit pattern stays within the bound', async () => {
    const property = fc.asyncProperty(scenes, async (scene) => {
      const { view, next } = build(scene);
      const bits = Uint32Array.from({ length: 3000 }, () => next() * 2 ** 32);
      await check(new Float32Array(bits.buffer), view, scene.space);
    });
    await fc.assert(property, { seed: 3, numRuns: 40 });
  });
});
