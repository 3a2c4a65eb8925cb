import { expect, test } from 'vitest';
import { createEngine } from '../../src/index.js';
import { BATCH } from '../../src/webgpu/batches.js';
import { expectAgreement } from '../support/assert.js';
import { openDevice, watchMemory } from '../support/device.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { CAMERA, cloud } from '../support/scenes.js';

const ALL_VISIBLE = { centre: [0, 0, -10], radius: 2 };

describeEngines(
  'sizes',
  (context) => {
    test.each([
      [BATCH - 1, 'all', ALL_VISIBLE],
      [BATCH, 'all', ALL_VISIBLE],
      [BATCH + 1, 'all', ALL_VISIBLE],
      [BATCH + 1, 'none', { centre: [0, 0, 10] }],
      [2 * BATCH + 1, 'some', { type: Float64Array }],
    ])('%i points, %s visible', async (count, share, shape) => {
      const positions = cloud(count, count, shape);
      const result = await context.engine.project(positions, CAMERA);
      expect(result.count === 0 ? 'none' : result.count === count ? 'all' : 'some').toBe(share);
      expectAgreement(positions, CAMERA, result);
      expectAgreement(positions, CAMERA, await context.engine.transform(positions, CAMERA));
    });

    test('strided batches whose survivors swing between none and all', async () => {
      const positions = cloud(4 * BATCH + 8, 1, ALL_VISIBLE)
        .fill(10, 0, 4 * BATCH)
        .fill(10, 8 * BATCH, 12 * BATCH);
      const geometry = { positions, stride: 4 };
      for (let i = 0; i < positions.length; i += 4) if (positions[i] !== 10) positions.set([i / 2 ** 24, 1, -5], i);
      const result = await context.engine.project(geometry, CAMERA);
      expect(result.count).toBe(BATCH + 6);
      expectAgreement(geometry, CAMERA, result);
    });

    test('every row comes back from more than one binding holds', async () => {
      const positions = cloud(8_388_609);
      const result = await context.engine.transform(positions, CAMERA);
      expect(expectAgreement(positions, CAMERA, result).checked).toBe(8_388_609);
    });
  },
  ENGINES.filter(({ large }) => large),
);

test('40 million points take at most 256 MiB of a default device, which is pooled and given back', async () => {
  const { device, errors } = await openDevice();
  const memory = watchMemory(device);
  const engine = await createEngine({ backend: 'webgpu', device });
  try {
    // A period that no batch divides, after enough visible points to fill every buffer in flight.
    const positions = new Float32Array(3 * 40_000_000);
    const tile = cloud(100_003, 1, { centre: [0, 0, 3] });
    for (let at = 0; at < positions.length; at += tile.length)
      positions.set(tile.subarray(0, positions.length - at), at);
    positions.set(cloud(4 * BATCH, 2, ALL_VISIBLE));

    const result = await engine.project(positions, CAMERA);
    expect(result.sources.at(-1)).toBeGreaterThan(39_990_000);
    expectAgreement(positions, CAMERA, result);
    expect(memory.peak).toBeGreaterThan(0);
    expect(memory.peak).toBeLessThanOrEqual(256 * 2 ** 20);

    const part = positions.subarray(0, 3 * BATCH);
    await engine.project(part, CAMERA);
    const { created } = memory;
    await engine.project(part, CAMERA);
    expect(memory.created).toBe(created);

    engine.destroy();
    await expect.poll(() => memory.live).toBe(0);
    expect(errors).toEqual([]);
  } finally {
    engine.destroy();
    device.destroy();
  }
});
