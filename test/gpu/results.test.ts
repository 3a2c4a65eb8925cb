import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { createEngine } from '../../src/index.js';
import { expectAgreement, expectClose } from '../support/assert.js';
import { exactPixel } from '../support/exact.js';
import { CAMERA, cloud, DYADIC, inOpenGL, lookFrom, points, random } from '../support/scenes.js';
import { useApp } from './support.js';

const CUT = { ...CAMERA, clipPlanes: [[1, 0.5, 0, 1]] };
const LENS = { model: 'brown-conrady', coefficients: [-0.1, 0.01, 0.002, 0], fx: 50, fy: 50, cx: 50, cy: 50 };

/** `positions` at 28 bytes a vertex from byte 1,300, amid NaN, with nothing after the last z. */
function interleaved(app, positions) {
  const count = positions.length / 3;
  const data = new Float32Array(7 * count - 4).fill(Number.NaN);
  for (let i = 0; i < count; i++) data.set(positions.subarray(3 * i, 3 * i + 3), 7 * i);
  return { buffer: app.buffer(data, 1300), count, stride: 28, offset: 1300 };
}

function randomIndices(type, length, vertices) {
  const next = random(7);
  return type.from({ length }, () => next() * vertices);
}

describe.each([
  { name: 'the software shape', shape: 'software' },
  { name: 'the hardware shape in compatibility mode', shape: 'hardware', kind: { compatibility: true } },
])('a recorder in $name', (configuration) => {
  const app = useApp(configuration);
  const positions = cloud(3001);
  const screen = { space: 'screen', clipPlanes: true };
  const CASES = [
    { operation: 'transform', corners: 1 },
    { operation: 'project', corners: 1, lens: true },
    { operation: 'clipLines', corners: 2, topology: 'strip', indexFormat: 'uint16', type: Uint16Array, at: 262 },
    { operation: 'clipTriangles', corners: 3, cull: 'back', indexFormat: 'uint32', type: Uint32Array, at: 260 },
  ];

  describe.each(CASES)('$operation', ({ corners, type, at, ...options }) => {
    const indices = type && randomIndices(type, 3 * 1501, 3001);
    const view = { ...CUT, range: { first: 101, count: 1333 } };
    const open = (capacity) => app.recorder({ ...screen, ...options, capacity });
    const geometry = () => ({
      ...interleaved(app, positions),
      indices: type && { buffer: app.buffer(indices, at), count: indices.length, offset: at },
    });

    test('agrees with the reference at odd strides and offsets, with and without planes and a range', async () => {
      const [recorder, input] = [await open(6000), geometry()];
      for (const each of [view, CAMERA]) {
        const { result, draw } = await app.run(recorder, input, each);
        expectAgreement({ positions, indices }, each, result, options);
        expect(result.count).toBeGreaterThan(200);
        expect(draw).toEqual([corners * result.count, 1, 0, 0, result.count]);
      }
    });

    test('keeps the first rows that fit, and counts the rest', async () => {
      const input = geometry();
      const { result: whole } = await app.run(await open(6000), input, view);
      // A write past a buffer's end may land on any row in it, so all are compared.
      for (const capacity of [1, 77, whole.count - 1, whole.count]) {
        const { result, draw } = await app.run(await open(capacity), input, view);
        expect(draw).toEqual([corners * capacity, 1, 0, 0, whole.count]);
        for (const name of Object.keys(result).slice(1)) {
          expect(result[name], name).toEqual(whole[name].subarray(0, (whole[name].length / whole.count) * capacity));
        }
      }
    });

    test('draws nothing before its first call, nor for no elements after a full frame', async () => {
      const [recorder, input] = [await open(10), geometry()];
      expect((await app.contents(recorder)).draw[0]).toBe(0);
      const none = { buffer: app.buffer(new Uint8Array(0)), count: 0 };
      for (const [empty, each] of [
        [input, { ...CAMERA, range: { first: 5, count: 0 } }],
        [{ ...none, indices: none }, CAMERA],
        [{ ...input, ...none }, CAMERA],
      ]) {
        expect((await app.run(recorder, input, view)).result.count).toBe(10);
        expect((await app.run(recorder, empty, each)).draw).toEqual([0, 1, 0, 0, 0]);
      }
    });
  });

  test('projects through a lens, and without it again', async () => {
    const recorder = await app.recorder({ ...screen, operation: 'project', lens: true, capacity: 3001 });
    const reference = await createEngine({ backend: 'reference' });
    for (const view of [{ ...CUT, lens: LENS }, CUT]) {
      const expected = await reference.project(positions, view);
      const { result } = await app.run(recorder, app.geometry(positions), view);
      expect(result.sources).toEqual(expected.sources);
      expectClose(result.screen, [...expected.screen], 0.01);
    }
  });

  test('drops a segment with an index out of range, so the restart index breaks a strip', async () => {
    const options = { operation: 'clipLines', topology: 'strip', indexFormat: 'uint16', capacity: 9 };
    // The fourth vertex is in the buffer, but past the count.
    const buffer = app.buffer(points([0, 0, -2], [1, 0, -2], [0, 1, -2], [1, 1, -2]));
    const indices = { buffer: app.buffer(Uint16Array.of(0, 1, 0xffff, 1, 2, 3, 0)), count: 7 };
    const recorder = await app.recorder({ ...screen, ...options });
    const { result } = await app.run(recorder, { buffer, count: 3, indices }, CAMERA);
    expect([...result.sources]).toEqual([0, 3]);
  });
});

describe('a recorder with subgroups', () => {
  const app = useApp({ shape: 'hardware', kind: { features: ['subgroups'] } });

  test('agrees with the reference', async () => {
    const positions = cloud(5000);
    const recorder = await app.recorder({ operation: 'project', space: 'screen', capacity: 5000 });
    expectAgreement(positions, CAMERA, (await app.run(recorder, interleaved(app, positions), CAMERA)).result);
  });

  test('holds survey coordinates to 0.01 px when the matrix carries their origin', async () => {
    const origin = [412_000, 5_400_000, 1_450];
    const offsets = cloud(500, 3, { centre: [0, 0, 0], radius: 1 });
    const eye = [origin[0] + 12.1, origin[1] - 15.3, origin[2] + 4.7];
    const matrix = lookFrom(mat4d.perspective(Math.PI / 18, 1, 1, 1000), eye, origin);
    const world = { matrix, viewport: { width: 4096, height: 4096 } };
    const view = { ...world, matrix: mat4d.translate(matrix, origin) };
    const recorder = await app.recorder({ operation: 'project', space: 'screen', capacity: 500 });
    const { result } = await app.run(recorder, app.geometry(offsets), view);
    expect(result.count).toBe(500);
    for (let i = 0; i < 500; i++) {
      const position = origin.map((value, axis) => value + offsets[3 * i + axis]);
      expectClose(result.screen.subarray(4 * i, 4 * i + 2), exactPixel(world, position), 0.01);
    }
  });

  test.each([
    ['clip', [0.5, 0, 0, 1, 0.5, -1, 2, 2, 0, 0, -1, 0.5]],
    ['ndc', [0.5, 0, 0, 1, 0.25, -0.5, 1, 2, 0, 0, -2, 0.5]],
  ])("gives %s space in WebGPU's depth range for either kind of matrix", async (space, rows) => {
    const recorder = await app.recorder({ operation: 'transform', space, capacity: 3 });
    const geometry = app.geometry(points([0.5, 0, -1], [0.5, -1, -2], [0, 0, -0.5]));
    for (const view of [DYADIC, inOpenGL(DYADIC)]) {
      const { result } = await app.run(recorder, geometry, view);
      expectClose(result.positions, rows, 1e-6);
      expect([...result.outcodes]).toEqual([0, 0, 16]);
    }
  });
});
