import { Box3, Frustum, Matrix4, Quaternion, Vector3, WebGPUCoordinateSystem } from 'three';
import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { compareToReference, createEngine, interpolate } from '../../src/index.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { CAMERA, cloud, random } from '../support/scenes.js';

const OPERATIONS = [
  ['transform', {}],
  ['project', {}],
  ['clipLines', { topology: 'list' }],
  ['clipLines', { topology: 'strip' }],
  ['clipTriangles', { cull: 'back' }],
  ['rasterize', { pointSize: 2 }],
];

/** Turned, stretched and scattered around the camera; every third is mirrored. */
function scatter(count, Type = Float32Array, [x, y, z] = [0, 0, 0], spread = 12) {
  const next = random(count);
  const any = () => 2 * next() - 1;
  const matrices = new Type(16 * count);
  for (let i = 0; i < count; i++) {
    const place = new Vector3(x + spread * any(), y + spread * any(), z - 6 + spread * any());
    const scale = new Vector3(i % 3 ? 1 : -1, 0.5 + next(), 0.5 + next());
    new Matrix4()
      .compose(place, new Quaternion(any(), any(), any(), any()).normalize(), scale)
      .toArray(matrices, 16 * i);
  }
  return matrices;
}

/** What instances stand for, by three.js. */
function repeated(positions, matrices, strip = false) {
  const out = [];
  for (let i = 0; i < matrices.length; i += 16) {
    const matrix = new Matrix4().fromArray(matrices, i);
    const at = (k) =>
      new Vector3()
        .fromArray(positions, 3 * k)
        .applyMatrix4(matrix)
        .toArray();
    for (let k = 0; k < positions.length / 3 - Number(strip); k++) out.push(...at(k), ...(strip ? at(k + 1) : []));
  }
  return Float64Array.from(out);
}

const shape = (count, type = Float32Array) => cloud(count, 5, { centre: [0, 0, 0], radius: 1, type });
/** Multiplied out, and read once for each instance. */
const SIZES = [
  [24, 300],
  [2052, 7],
];

describeEngines(
  'instances',
  (context) => {
    describe.each(SIZES)('of %i vertices', (vertices, count) => {
      const positions = shape(vertices);
      const instances = scatter(count, Float32Array, [0, 0, 0], count > 99 ? 12 : 5);

      test.each(OPERATIONS)('%s %o gives what the repeated geometry would', async (operation, options) => {
        const { engine } = context;
        const strip = options.topology === 'strip';
        const whole = repeated(positions, instances, strip);
        const listed = strip ? { topology: 'list' } : options;
        const plain = operation === 'clipTriangles' ? CAMERA : { ...CAMERA, clipPlanes: [[1, 0.2, 0, 3]] };
        const range = { first: vertices / 6 + 1, count: Math.floor((vertices * count) / 3.5) };
        const views = [{ ...plain, instances }, plain, { ...plain, instances, range }];
        const upload = await engine.upload(positions);
        const reference = await createEngine({ backend: 'reference' });
        for (const input of [positions, upload]) {
          const [all, none, part] = await engine[operation](input, views, options);
          expect(all.sources?.some((source) => source > vertices && source < 2 ** 31) ?? true).toBe(true);
          expectAgreement(positions, plain, none, options);
          expectAgreement(positions, views[0], all, options);
          // The bound for a geometry that is read in its own space has a term more than that for the repeated one.
          if (vertices <= 2048) expectAgreement(whole, { ...plain, range }, part, listed);
          const expected = await reference[operation](whole, { ...plain, range }, listed);
          expect(part.outcodes ?? part.sources).toEqual(expected.outcodes ?? expected.sources);
          expectAgreement(positions, views[2], part, options);
        }
        upload.destroy();
      });

      test('keep 0.01 px at survey coordinates, whether the matrices or the vertices hold them', async () => {
        const site = [512_345.678, 5_412_345.678, 321];
        const view = {
          ...CAMERA,
          matrix: mat4d.translate(
            CAMERA.matrix,
            site.map((value) => -value),
          ),
        };
        const placed = scatter(count, Float64Array, site, 5);
        const survey = Float64Array.from(positions, (value, i) => value + site[i % 3]);
        const recentred = placed.slice();
        for (let at = 0; at < placed.length; at += 16) {
          recentred.set(
            mat4d.translate(
              placed.subarray(at, at + 16),
              site.map((value) => -value),
            ),
            at,
          );
        }
        for (const [input, instances] of [
          [positions, placed],
          [survey, recentred],
        ]) {
          const result = await context.engine.project(input, { ...view, instances });
          expect(result.count).toBeGreaterThan(500);
          expect(compareToReference(input, { ...view, instances }, result).ok).toBe(true);
          expect(compareToReference(repeated(positions, placed), view, result).worstPixels).toBeLessThan(0.01);
        }
      });

      test('may be flat, or shrunk to a point', async () => {
        const flat = mat4d.rotateY(mat4d.scale(mat4d.rotateX(mat4d.translation([0, 0, -4]), 0.5), [1, 1e-9, 1]), 0.7);
        const tilted = mat4d.rotateZ(flat, 0.4);
        const instances = Float64Array.of(...tilted, ...mat4d.scale(flat, [0, 0, 0]));
        const result = await context.engine.project(positions, { ...CAMERA, instances });
        expect(result.count).toBe(2 * vertices);
        expect(compareToReference(repeated(positions, instances), CAMERA, result).worstPixels).toBeLessThan(0.01);
      });
    });

    test('share an image with other points', async () => {
      const [positions, instances, others] = [shape(24), scatter(300), cloud(500)];
      const into = await context.engine.rasterize(others, CAMERA);
      const image = await context.engine.rasterize(
        positions,
        { ...CAMERA, instances },
        { into, accumulate: true, firstSource: 500 },
      );
      expectAgreement(Float64Array.of(...others, ...repeated(positions, instances)), CAMERA, image);
    });

    test('number their sources up to 2³² − 2', async () => {
      const positions = new Float32Array(3 * 65_535).fill(Number.NaN).fill(0, 3 * 65_533);
      const instances = new Float32Array(16 * 65_537);
      for (let i = 0; i < 65_537; i++) instances.set(mat4d.translation([0, 0, i < 65_536 ? 5 : -5]), 16 * i);
      const { sources } = await context.engine.project(positions, { ...CAMERA, instances });
      expect([...sources]).toEqual([2 ** 32 - 3, 2 ** 32 - 2]);
      const more = new Float32Array(3 * 65_536);
      await expect(context.engine.project(more, { ...CAMERA, instances })).rejects.toMatchObject({
        code: 'limit-exceeded',
      });
      expect([...(await context.engine.cull(more, { ...CAMERA, instances })).sources]).toEqual([65_536]);
    });

    test.each([Float32Array, Float64Array])(
      "cull keeps what three.js's planes keep of each box, in %o",
      async (Type) => {
        const positions = shape(24);
        const instances = scatter(7000, Type);
        const box = new Box3().setFromArray(positions);
        const corners = Float64Array.from({ length: 24 }, (_, i) =>
          box[(Math.floor(i / 3) >> (i % 3)) & 1 ? 'max' : 'min'].getComponent(i % 3),
        );
        const { planes } = new Frustum().setFromProjectionMatrix(
          new Matrix4().fromArray(CAMERA.matrix),
          WebGPUCoordinateSystem,
        );
        const world = repeated(corners, instances);
        const reaches = (i, plane) =>
          [0, 1, 2, 3, 4, 5, 6, 7].some(
            (k) => plane.distanceToPoint(new Vector3().fromArray(world, 24 * i + 3 * k)) >= 0,
          );
        const expected = Array.from({ length: 7000 }, (_, i) => i).filter((i) =>
          planes.every((plane) => reaches(i, plane)),
        );
        const view = { ...CAMERA, instances };
        const upload = await context.engine.upload(positions);
        for (const input of [positions, upload])
          expect([...(await context.engine.cull(input, view)).sources]).toEqual(expected);
        const result = await context.engine.cull(upload, view);
        expect(compareToReference(positions, view, result).ok).toBe(true);
        expect(
          compareToReference(positions, view, { count: result.count - 1, sources: result.sources.slice(1) }).ok,
        ).toBe(false);
        upload.destroy();
      },
    );

    test('none, or of nothing, give nothing; and without any, cull judges the geometry itself', async () => {
      const { engine } = context;
      for (const [positions, count] of [
        [shape(24), 0],
        [shape(0), 3],
      ]) {
        for (const operation of ['project', 'transform', 'cull']) {
          expect((await engine[operation](positions, { ...CAMERA, instances: scatter(count) })).count).toBe(0);
        }
      }
      expectSameBytes(await engine.cull(cloud(99), CAMERA), { count: 1, sources: Uint32Array.of(0) });
    });

    test.each([
      ['has a number that is not finite in matrix 6,999', 14, Number.NaN],
      ['has a number that is not finite in matrix 6,999', 1, Infinity],
      ['has the last row 0, 0, -1, 1 in matrix 6,999', 11, -1],
      ['has the last row 0, 0, 0, 2 in matrix 6,999', 15, 2],
    ])('are refused where one %s', async (message, at, value) => {
      const instances = scatter(7000, Float32Array, [0, 0, 100]);
      instances[16 * 6999 + at] = value;
      for (const operation of ['project', 'transform', 'cull']) {
        await expect(context.engine[operation](shape(3), [CAMERA, { ...CAMERA, instances }])).rejects.toMatchObject({
          code: 'invalid-input',
          field: 'views[1].instances',
          message: expect.stringContaining(message),
        });
      }
    });
  },
  ENGINES.filter(({ shape }) => !shape),
);

test.each([
  [new Float32Array(17), /17 numbers; expected a multiple of 16/],
  [[1], /expected a Float32Array/],
])('%o is no list of instances', async (instances, message) => {
  await expect((await createEngine()).project(shape(3), { ...CAMERA, instances })).rejects.toThrow(message);
});

test('copies share their attributes', () => {
  const result = { count: 3, sources: Uint32Array.of(1, 3, 8), screen: new Float32Array(12) };
  expect([...interpolate(result, Float32Array.of(10, 20, 30), { instanced: true })]).toEqual([20, 10, 30]);
});
