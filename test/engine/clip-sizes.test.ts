import { expect, test } from 'vitest';
import { BLOCK } from '../../src/core/bounds.js';
import { BATCH } from '../../src/webgpu/batches.js';
import { expectAgreement, expectClose, expectSameBytes } from '../support/assert.js';
import { watchMemory } from '../support/device.js';
import { describeEngines, openEngine, WITHOUT_SUBGROUPS } from '../support/engines.js';
import { repeated, tiled } from '../support/periodic.js';
import { KINDS } from '../support/primitives.js';
import { CAMERA, cloud, IDENTITY, points, SQUARE } from '../support/scenes.js';

const BOX = { matrix: IDENTITY, viewport: SQUARE };

function suite(context) {
  /** Runs an operation, and holds its result to the error bound. */
  async function checked(operation, geometry, view, options) {
    const result = await context.engine[operation](geometry, view, options);
    expectAgreement(geometry, view, result, options);
    return result;
  }

  test('a strip loses no segment at the edge of a tile, a block or a batch', async () => {
    const { engine, large } = context;
    const period = cloud(61, 2);
    const once = await checked('clipLines', points([...period], [...period.subarray(0, 3)]), CAMERA, {
      topology: 'strip',
    });
    const times = large ? Math.ceil((BATCH + 100) / 61) : 150;
    const positions = tiled(period, times + 1).subarray(0, 3 * (61 * times + 1));
    const upload = await engine.upload(positions);
    for (const input of [positions, upload]) {
      expectSameBytes(await engine.clipLines(input, CAMERA, { topology: 'strip' }), repeated(once, 61, times));
    }
    upload.destroy();
  });

  test('an uploaded strip keeps a segment that joins two blocks out of sight', async () => {
    const positions = new Float32Array(3 * 10 * BLOCK);
    for (let i = 0; i < 10 * BLOCK; i++) positions.set([Math.floor(i / BLOCK) % 2 ? 9 : -9, 0, -2], 3 * i);
    const upload = await context.engine.upload(positions);
    const { sources } = await context.engine.clipLines(upload, CAMERA, { topology: 'strip' });
    expect([...sources]).toEqual(Array.from({ length: 9 }, (_, i) => BLOCK * (i + 1) - 1));
    upload.destroy();
  });

  test('nothing is cut short when every triangle becomes seven or more', async () => {
    // The plane x + y + (2z − 1) = 0 meets the box in a hexagon, three of whose corners this triangle trims.
    const nonagon = points([-1.8, 1.8, 0.5], [0, -1.8, 1.4], [1.8, 0, -0.4]);
    const around = (i) => [Math.cos(i + 0.3), Math.sin(i + 0.3), 0, 0.9];
    const clipPlanes = [0, 1, 2, 3, 4, 5].map(around);
    for (const view of [BOX, { ...BOX, clipPlanes }]) {
      const once = await checked('clipTriangles', nonagon, view, { cull: 'none' });
      expect(once.count).toBeGreaterThanOrEqual(7);
      // Enough for more rows than one read-back holds.
      const times = context.large && view === BOX ? Math.ceil(BATCH / 28) : 1500;
      expectSameBytes(await context.engine.clipTriangles(tiled(nonagon, times), view), repeated(once, 1, times));
    }
  });

  if (context.large) {
    test('a strip keeps every segment where it passes the end of one binding', async () => {
      // The rest of the vertices are the eye. An upload splits into pages at a multiple of BLOCK.
      const marks = Array.from({ length: Math.ceil(2 ** 27 / 12 / BLOCK) }, (_, i) => BLOCK * (i + 1));
      const positions = new Float32Array(3 * (marks.at(-1) + 2));
      for (const mark of marks) positions[3 * mark + 2] = -2;
      const upload = await context.engine.upload(positions);
      const last = marks.slice(-100);
      const view = { ...CAMERA, range: { first: last[0] - 1, count: 99 * BLOCK + 2 } };
      for (const input of [positions, upload]) {
        const { sources, weights } = await context.engine.clipLines(input, view, { topology: 'strip' });
        expect([...sources]).toEqual(last.flatMap((mark) => [mark - 1, mark]));
        expectClose(weights, [...tiled(Float32Array.of(0.5, 0.5, 0, 1, 1, 0, 0.5, 0.5), last.length)], 1e-6);
      }
      upload.destroy();
    });

    test('indices reach across a vertex buffer that is past one binding', async () => {
      const { engine } = context;
      const vertices = Math.ceil(2 ** 27 / 12) + 1000;
      const positions = new Float32Array(3 * vertices);
      const flat = cloud(60);
      for (const [type, last] of [
        [Uint16Array, 0xffff],
        [Uint32Array, vertices - 1],
      ]) {
        const indices = type.from({ length: 60 }, (_, i) => (i % 2 ? i : last - i * Math.floor(last / 61)));
        for (const [i, index] of indices.entries()) positions.set(flat.subarray(3 * i, 3 * i + 3), 3 * index);
        const upload = await engine.upload({ positions, indices });
        for (const [operation, options] of KINDS) {
          const expected = await checked(operation, flat, CAMERA, options);
          expectSameBytes(await engine[operation]({ positions, indices }, CAMERA, options), expected);
          expectSameBytes(await engine[operation](upload, CAMERA, options), expected);
        }
        upload.destroy();
      }
    });
  }
}

describeEngines('clipping at the edges of sizes', suite, WITHOUT_SUBGROUPS);

test('webgpu holds no memory for pieces that triangles might have become', async () => {
  const { engine, device, close } = await openEngine({ backend: 'webgpu' });
  const memory = watchMemory(device);
  const count = 30_000;
  const result = await engine.clipTriangles(cloud(3 * count, 1, { radius: 1 }), CAMERA);
  close();
  expect(result.count).toBe(count);
  const bytes = result.screen.byteLength + result.sources.byteLength + result.weights.byteLength;
  expect(memory.peak).toBeGreaterThan(0);
  expect(memory.peak).toBeLessThan(7 * bytes);
});
