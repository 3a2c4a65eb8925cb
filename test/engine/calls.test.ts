import { describe, expect, test } from 'vitest';
import { ClipspaceError, createEngine } from '../../src/index.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { CAMERA, cloud, IDENTITY, points, SQUARE } from '../support/scenes.js';

const POINT = points([1, 1, -2]);
const viewport = (fields) => ({ ...CAMERA, viewport: { ...SQUARE, ...fields } });

const BAD_VIEWS = [
  ['view is undefined', undefined],
  ['view.matrix is undefined', { viewport: SQUARE }],
  ['view.matrix has 12 numbers; expected 16', { ...CAMERA, matrix: new Array(12).fill(0) }],
  ['view.matrix[5] is NaN', { ...CAMERA, matrix: CAMERA.matrix.with(5, NaN) }],
  ['view.matrix[15] is Infinity', { ...CAMERA, matrix: CAMERA.matrix.with(15, Infinity) }],
  ['view.viewport is undefined', { matrix: IDENTITY }],
  ['view.viewport.width is 0', viewport({ width: 0 })],
  ['view.viewport.height is -1', viewport({ height: -1 })],
  ['view.viewport.x is NaN', viewport({ x: NaN })],
  ["view.viewport.maxDepth is '1'", viewport({ maxDepth: '1' })],
  ["view.viewport.origin is 'centre'", viewport({ origin: 'centre' })],
  ["view.depthRange is 'opengl'", { ...CAMERA, depthRange: 'opengl' }],
  ['view.clipPlanes has 7 planes', { ...CAMERA, clipPlanes: new Array(7).fill([0, 0, 0, 1]) }],
  ['view.clipPlanes[0] has 3 numbers', { ...CAMERA, clipPlanes: [[0, 0, 1]] }],
  ['view.clipPlanes[0][3] is NaN', { ...CAMERA, clipPlanes: [[0, 0, 1, NaN]] }],
];

const BAD_GEOMETRY = [
  ['geometry is null', null],
  ['geometry is an Array', [1, 2, 3]],
  ['positions is an Int32Array', new Int32Array(3)],
  ['positions has 4 numbers', new Float32Array(4)],
  ['geometry.count is 2, but positions holds 1', { positions: POINT, count: 2 }],
  ['geometry.count is 0.5', { positions: POINT, count: 0.5 }],
  ['geometry.stride is 2', { positions: POINT, stride: 2 }],
  ['geometry.offset is -1', { positions: POINT, offset: -1 }],
  ['geometry.offset is 4', { positions: POINT, offset: 4 }],
];

/** Takes the promise itself, so a call that throws at once fails the test. */
async function expectInvalid(promise, message) {
  await expect(promise).rejects.toBeInstanceOf(ClipspaceError);
  await expect(promise).rejects.toMatchObject({ code: 'invalid-input', message: expect.stringContaining(message) });
}

test('an unknown back end is rejected', () => expectInvalid(createEngine({ backend: 'cuda' }), "backend is 'cuda'"));

describeEngines('calls', (context) => {
  test('the floats 1 to 12 are four points', async () => {
    const positions = Float32Array.from({ length: 12 }, (_, i) => i + 1);
    const result = await context.engine.transform(positions, { matrix: IDENTITY, viewport: SQUARE }, { space: 'clip' });
    expect(result.count).toBe(4);
    expect([...result.positions.subarray(4, 8)]).toEqual([4, 5, 6, 1]);
  });

  test('an unknown space is rejected', () =>
    expectInvalid(context.engine.transform(POINT, CAMERA, { space: 'world' }), "space is 'world'"));

  describe.each([
    ['project', 'transform'],
    ['transform', 'project'],
  ])('%s', (operation, other) => {
    const run = (...args) => context.engine[operation](...args);
    const buffers = (result) => Object.values(result).flatMap((value) => value.buffer ?? []);

    test.each(BAD_VIEWS)('rejects: %s', (message, view) => expectInvalid(run(POINT, view), message));
    test.each(BAD_GEOMETRY)('rejects: %s', (message, geometry) => expectInvalid(run(geometry, CAMERA), message));

    test('no points is not an error', async () => {
      for (const geometry of [new Float32Array(0), new Float64Array(0), { positions: POINT, count: 0 }]) {
        const result = await run(geometry, CAMERA);
        expect(result.count).toBe(0);
        expectAgreement(geometry, CAMERA, result);
      }
    });

    test.each([Float32Array, Float64Array])('any layout gives the bytes of packed vertices (%#)', async (type) => {
      const count = 1500;
      const packed = cloud(count, 4, { type });
      const expected = await run(packed, CAMERA);
      expectAgreement(packed, CAMERA, expected);
      for (const stride of [3, 4, 7, 64]) {
        for (const offset of [0, 1, 5]) {
          // A view into a larger buffer, with no padding after the last vertex.
          const positions = new type(1 + offset + (count - 1) * stride + 3).fill(NaN).subarray(1);
          for (let i = 0; i < count; i++) positions.set(packed.subarray(3 * i, 3 * i + 3), offset + i * stride);
          expectSameBytes(await run({ positions, stride, offset }, CAMERA), expected);
          const part = await run({ positions, stride, offset, count: 100 }, CAMERA);
          expectAgreement(packed.subarray(0, 300), CAMERA, part);
        }
      }
    });

    test('reads shared memory, and ignores indices', async () => {
      const packed = cloud(100);
      const positions = new Float32Array(new SharedArrayBuffer(packed.byteLength));
      positions.set(packed);
      expectAgreement(packed, CAMERA, await run({ positions, indices: Uint16Array.of(7, 500) }, CAMERA));
    });

    test('gives the same bytes twice, and leaves its input and earlier results alone', async () => {
      const positions = cloud(40_000).fill(NaN, 30, 40);
      const first = await run(positions, CAMERA);
      const copy = structuredClone(first);
      await run(cloud(50_000, 2), viewport({ x: 5 }));
      expectSameBytes(first, copy);
      expectSameBytes(await run(positions, CAMERA), copy);
      expectSameBytes({ positions }, { positions: cloud(40_000).fill(NaN, 30, 40) });
    });

    test('into keeps its capacity through a small frame, and grows for a large one', async () => {
      let into = await run(cloud(5000), CAMERA);
      const original = buffers(into);
      for (const count of [10, 0, 5000, 20_000]) {
        into = await run(cloud(count), CAMERA, { into });
        expectAgreement(cloud(count), CAMERA, into);
        const reused = buffers(into).map((buffer, i) => buffer === original[i]);
        expect(reused).toEqual([count <= 5000, count <= 5000]);
      }
    });

    test('into must come from the same operation', async () => {
      await expectInvalid(run(POINT, CAMERA, { into: await context.engine[other](POINT, CAMERA) }), 'into');
    });

    test('overlapping calls each get their own result, past one that fails', async () => {
      const inputs = [POINT, cloud(1000), cloud(20_000, 2), cloud(3, 3)];
      const failing = expectInvalid(run(POINT, viewport({ width: 0 })), 'width');
      const results = await Promise.all(inputs.map((positions) => run(positions, CAMERA)));
      for (const [i, result] of results.entries()) expectAgreement(inputs[i], CAMERA, result);
      await failing;
    });

    test('a view is read at once', async () => {
      const positions = cloud(500);
      const original = { ...CAMERA, clipPlanes: [[1, 0, 0, 0]] };
      const view = structuredClone(original);
      const pending = run(positions, view);
      view.matrix.fill(0);
      view.viewport.width = 1;
      view.clipPlanes[0][0] = -1;
      expectAgreement(positions, original, await pending);
    });
  });
});
