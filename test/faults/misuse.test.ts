import { describe, expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../src/core/limits.js';
import { createEngine } from '../../src/index.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { openDevice, watchMemory } from '../support/device.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { CAMERA, cloud } from '../support/scenes.js';
import { BACKENDS, expectFailure, PATHS, SMALL } from './support.js';

const OPERATIONS = ['transform', 'project', 'clipLines', 'rasterize'];
const detach = (array) => void structuredClone(array, { transfer: [array.buffer] });
const firstArray = (result) => Object.values(result).find(ArrayBuffer.isView);
const order = () => Uint16Array.from({ length: 600 }, (_, i) => (7 * i) % 600);

function copyInto(buffer, array) {
  const copy = new array.constructor(buffer);
  copy.set(array);
  return copy;
}
const shared = (array) => copyInto(new SharedArrayBuffer(array.byteLength), array);

describeEngines(
  'misuse',
  (context) => {
    describe.each(OPERATIONS)('%s', (operation) => {
      const run = (input, options?) => context.engine[operation](input, CAMERA, options);

      test("refuses a destroyed upload, and another engine's", async () => {
        const other = await createEngine({ backend: context.backend, device: context.device });
        await expectFailure(run(await other.upload(SMALL)), 'invalid-input', /belongs to another engine/);
        other.destroy();
        const resident = await context.engine.upload(SMALL);
        resident.destroy();
        resident.destroy();
        await expectFailure(run(resident), 'destroyed', /upload was destroyed/);
      });

      test.each([Float32Array, Float64Array])(
        'refuses positions detached before, in the queue or midway (%#)',
        async (type) => {
          const [before, queued, midway] = [1, 2, 3].map(() => cloud(context.device ? 600 : 18_000, 1, { type }));
          detach(before);
          await expectFailure(run(before), 'invalid-input', /positions is detached/);
          const pending = run(queued);
          detach(queued);
          await expectFailure(pending, 'invalid-input', /positions was detached/);
          const onProgress = () => midway.length && detach(midway);
          await expectFailure(run(midway, { onProgress }), 'invalid-input', /positions was detached/);
        },
      );

      test('refuses an into that is detached before the call, or during it', async () => {
        const into = await run(SMALL);
        const pending = run(SMALL, { into });
        detach(firstArray(into));
        await expectFailure(pending, 'invalid-input', /into is detached/);
        await expectFailure(run(SMALL, { into }), 'invalid-input', /into\.\w+ is detached/);
      });

      test('refuses one into for two calls at once, on any engine, and the first is unharmed', async () => {
        const other = await createEngine({ backend: 'reference' });
        const into = await run(cloud(900, 2));
        const first = PATHS[operation](context.engine, SMALL, { into });
        const seconds = [context.engine, other].map((engine) => engine[operation](cloud(300, 3), CAMERA, { into }));
        await Promise.all([
          first,
          ...seconds.map((second) => expectFailure(second, 'invalid-input', /into is in use/)),
        ]);
        await PATHS[operation](context.engine, SMALL, { into });
      });

      test('reads and writes shared memory', async () => {
        const geometry = { positions: shared(SMALL), indices: shared(order()) };
        const expected = await run({ positions: SMALL, indices: order() });
        const resident = await context.engine.upload(geometry);
        expectSameBytes(await run(resident), expected);
        resident.destroy();

        const entries = Object.entries(expected);
        const into = Object.fromEntries(
          entries.map(([name, value]) => [name, value.buffer ? shared(value).fill(0) : value]),
        );
        const result = await run(geometry, { into });
        expectSameBytes(result, expected);
        expect(firstArray(result).buffer).toBe(firstArray(into).buffer);
      });
    });

    test.each(['positions', 'indices'])('refuses detached %s in an upload, and in a mesh', async (field) => {
      for (const call of [context.engine.upload, (mesh) => context.engine.clipLines(mesh, CAMERA)]) {
        const mesh = { positions: SMALL.slice(), indices: order() };
        const pending = call(mesh);
        detach(mesh[field]);
        await expectFailure(pending, 'invalid-input', new RegExp(`${field} was detached`));
        await expectFailure(call(mesh), 'invalid-input', new RegExp(`${field} is detached`));
      }
    });

    test('reads a buffer that can be resized, and refuses one that shrinks', async () => {
      const positions = copyInto(new ArrayBuffer(SMALL.byteLength, { maxByteLength: 2 ** 16 }), SMALL);
      expectAgreement(SMALL, CAMERA, await context.engine.project(positions, CAMERA));
      const pending = context.engine.project(positions, CAMERA);
      positions.buffer.resize(SMALL.byteLength - 4);
      await expectFailure(pending, 'invalid-input', /shrunk/);
    });
  },
  BACKENDS,
);

// These are found before a back end is reached.
describe('misuse', async () => {
  const engine = await createEngine({ backend: 'reference' });

  test('an into whose arrays overlap each other, or the input, is refused', async () => {
    const screen = new Float32Array(4000);
    const into = { count: 0, screen, sources: new Uint32Array(screen.buffer, 8000) };
    await expectFailure(engine.project(SMALL, CAMERA, { into }), 'invalid-input', /into.sources shares its buffer/);
    const image = await engine.rasterize(SMALL, CAMERA);
    await expectFailure(engine.rasterize({ positions: image.w }, CAMERA, { into: image }), 'invalid-input', /holds/);
  });

  test('accumulate refuses an image that was drawn with the other order of depth', async () => {
    const into = await engine.rasterize(SMALL, CAMERA);
    const options = { into, accumulate: true, keep: 'greatest' };
    await expectFailure(engine.rasterize(SMALL, CAMERA, options), 'invalid-input', /same keep/);
  });

  test.each([
    [{ signal: new AbortController() }, /signal is an AbortController; expected an AbortSignal/],
    [{ onProgress: true }, /onProgress is true/],
    [null, /options is null/],
  ])('bad options are named (%#)', (options, message) =>
    expectFailure(engine.project(SMALL, CAMERA, options), 'invalid-input', message),
  );
});

describe('limits', () => {
  // Never touched, so these cost only addresses.
  const vertices = new Float32Array(3 * (LIMITS.vertices + 1));
  const mesh = { positions: SMALL, indices: new Uint16Array(vertices.buffer, 0, LIMITS.vertices + 1) };
  const half = vertices.subarray(0, 3 * (LIMITS.vertices / 2 + 1));
  const sized = (width, height) => ({ ...CAMERA, viewport: { width, height } });
  const TOO_LARGE = [
    ...[...OPERATIONS, 'upload'].map((name) => [
      /vertices is 536,870,913; the limit is 536,870,912/,
      name,
      vertices,
      CAMERA,
    ]),
    ...['clipLines', 'upload'].map((name) => [/indices is 536,870,913/, name, mesh, CAMERA]),
    ...OPERATIONS.map((name) => [/views is 65,537; the limit is 65,536/, name, SMALL, Array(65_537).fill(CAMERA)]),
    [/vertices over all views is 536,870,914/, 'transform', half, [CAMERA, CAMERA]],
    [/pixels .* 33,554,433; the limit is 33,554,432/, 'rasterize', SMALL, sized(2 ** 25 + 1, 1)],
    [/pixels/, 'rasterize', SMALL, [CAMERA, sized(8192, 4096.5)]],
    [/pointSize is 65; the limit is 64/, 'rasterize', SMALL, CAMERA, { pointSize: 65 }],
  ];

  test.each(['webgpu', 'wasm', 'reference'])(
    'on %s are refused ahead of the queue, with nothing allocated',
    async (backend) => {
      const { device } = await openDevice();
      onTestFinished(() => device.destroy());
      const memory = watchMemory(device);
      const engine = await createEngine({ backend, device });
      const before = process.memoryUsage().arrayBuffers;
      let aheadSettled = false;
      const ahead = engine.upload(new Float32Array(0)).then(() => (aheadSettled = true));
      const calls = TOO_LARGE.map(([, name, ...args]) => engine[name](...args));
      const early = await Promise.all(calls.map((call) => call.catch(() => !aheadSettled)));
      expect(early).toEqual(calls.map(() => true));
      await Promise.all([ahead, ...calls.map((call, i) => expectFailure(call, 'limit-exceeded', TOO_LARGE[i][0]))]);
      expect(memory.created).toBe(0);
      expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 16);
    },
  );
});

test('the suites run on default limits, on compatibility-mode limits, and with no optional feature', async () => {
  const kinds = [];
  for (const { kind } of ENGINES.filter(({ backend }) => backend === 'webgpu')) {
    const { device } = await openDevice(kind);
    const { maxStorageBufferBindingSize, maxBufferSize, maxStorageBuffersPerShaderStage } = device.limits;
    expect([maxStorageBufferBindingSize, maxBufferSize, maxStorageBuffersPerShaderStage]).toEqual([
      2 ** 27,
      2 ** 28,
      8,
    ]);
    kinds.push([device.limits.maxComputeInvocationsPerWorkgroup, ...device.features]);
    device.destroy();
  }
  expect(kinds).toContainEqual([256, 'core-features-and-limits']);
  expect(kinds).toContainEqual([128]);
});
