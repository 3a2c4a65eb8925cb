import { queryObjects } from 'node:v8';
import { expect, test, vi } from 'vitest';
import { createEngine } from '../../src/index.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { watchMemory } from '../support/device.js';
import { describeEngines } from '../support/engines.js';
import { CAMERA, cloud, random } from '../support/scenes.js';
import { BACKENDS, expectFailure, SMALL } from './support.js';

/** What a full collection leaves. Objects are counted too, since bytes vary with the code that is compiled. */
async function reachable() {
  // Dawn lets go of its objects between tasks, once a collection has found their wrappers dead.
  await new Promise(setImmediate);
  queryObjects(Object, { format: 'count' });
  await new Promise(setImmediate);
  const objects = queryObjects(Object, { format: 'count' });
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { objects, bytes: heapUsed + arrayBuffers };
}

const OPERATIONS = ['transform', 'project', 'clipLines', 'clipTriangles', 'rasterize'];
const sized = (side) => ({ ...CAMERA, viewport: { width: side, height: side } });

describeEngines(
  'endurance',
  (context) => {
    test('1,000 overlapping calls of mixed kinds and sizes each get their own result, in bounded memory', async () => {
      const { engine, device } = context;
      const memory = device && watchMemory(device);
      const next = random(1);
      const pick = (list) => list[Math.floor(next() * list.length)];
      const inputs = [0, 6, 60, 258, 2052].map((count, seed) =>
        cloud(count, seed, { centre: [0, 0, count > 99 ? 3 : -3] }),
      );
      const residents = await Promise.all(inputs.map(engine.upload));
      const views = [sized(8), sized(20)];

      // Each kind of call is first made alone, and held to the reference.
      const kinds = [];
      for (const operation of OPERATIONS) {
        const options = { clipLines: { topology: 'list' }, clipTriangles: { cull: 'none' } }[operation];
        for (const [i, positions] of inputs.entries()) {
          for (const view of views) {
            const expected = await engine[operation](positions, view);
            expectAgreement(positions, view, expected, options);
            kinds.push({ operation, inputs: [positions, residents[i]], view, expected });
          }
        }
      }
      const alone = memory?.peak;

      const calls = Array.from({ length: 1000 }, async (_, i) => {
        const { operation, inputs, view, expected } = pick(kinds);
        const call = (...args) => engine[operation](pick(inputs), ...args);
        if (i % 50 === 1) return expectFailure(call(sized(0)), 'invalid-input');
        if (i % 50 === 2) {
          const controller = new AbortController();
          const pending = call(view, { signal: controller.signal, onProgress: () => controller.abort(i) });
          return expect(pending).rejects.toBe(i);
        }
        if (i % 50 === 3) return (await engine.upload(SMALL)).destroy();
        const results = await call(i % 50 === 4 ? [view, view] : view);
        return () => [results].flat().map((result) => expectSameBytes(result, expected));
      });
      // Checked only once all are done, so that a result which a later call wrote over is caught.
      for (const check of await Promise.all(calls)) if (typeof check === 'function') check();
      if (memory) expect(memory.peak).toBeLessThan(2 * alone + 20 * SMALL.byteLength);
    });

    test('after 10,000 calls, device buffers and the heap have not grown', async () => {
      const { backend, device } = context;
      const instantiate = vi.spyOn(WebAssembly, 'instantiate');
      const engine = device ? context.engine : await createEngine({ backend });
      const wasm = (await instantiate.mock.results[0]?.value)?.exports.memory;
      const memory = device && watchMemory(device);
      const { signal } = new AbortController();
      const positions = cloud(12);
      const view = sized(4);
      const into = {};
      let rows = 0;
      // Ten calls: every way for one to end, with new memory and with old.
      const round = async (i) => {
        const operation = OPERATIONS[i % 20] ?? 'transform';
        const options = { signal, onProgress() {} };
        const resident = await engine.upload(positions);
        into[operation] = await engine[operation](resident, view, { ...options, into: into[operation] });
        rows += (await engine.transform(positions, view, options)).count;
        for (const each of OPERATIONS)
          await engine[each](resident, { ...view, range: { first: 0, count: 0 } }, options);
        resident.destroy();
        const controller = new AbortController();
        const failing = [engine.project(resident, view), engine.project(positions, view, controller)];
        controller.abort();
        await Promise.allSettled(failing);
      };
      const run = async (calls) => {
        for (let i = 0; i < calls / 10; i++) await round(i);
        await engine.transform(positions, view);
        return { ...(await reachable()), held: [memory?.live, wasm?.buffer.byteLength] };
      };
      const before = await run(400);
      const after = await run(10_000);
      expect(rows).toBe(12 * 1040);
      expect(after.held).toEqual(before.held);
      // One object kept in each round would be a thousand.
      expect(after.objects - before.objects).toBeLessThan(100);
      expect(after.bytes - before.bytes).toBeLessThan(2 ** 20);
    });
  },
  BACKENDS,
);
