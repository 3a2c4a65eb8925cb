import { expect, test } from 'vitest';
import { createEngine } from '../../src/index.js';
import { BATCH } from '../../src/webgpu/batches.js';
import { expectAgreement, expectSameBytes } from '../support/assert.js';
import { openDevice, watchMemory } from '../support/device.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { repeated, tiled } from '../support/periodic.js';
import { CAMERA, cloud } from '../support/scenes.js';

const ALL_VISIBLE = { centre: [0, 0, -10], radius: 2 };

describeEngines(
  'sizes',
  (context) => {
    async function expectPeriodic(operation, period, times) {
      const once = await context.engine[operation](period, CAMERA);
      expectAgreement(period, CAMERA, once);
      const result = await context.engine[operation](tiled(period, times), CAMERA);
      expectSameBytes(result, repeated(once, period.length / 3, times));
      return result;
    }

    test.each([
      [BATCH - 1, 'all', 1025, ALL_VISIBLE],
      [BATCH, 'all', 2 ** 15, ALL_VISIBLE],
      [BATCH + 1, 'all', 61_681, ALL_VISIBLE],
      [BATCH + 1, 'none', 61_681, { centre: [0, 0, 10] }],
      [2 * BATCH + 1, 'some', 5419, { type: Float64Array }],
    ])('%i points, %s visible', async (count, share, period, shape) => {
      const result = await expectPeriodic('project', cloud(period, count, shape), count / period);
      expect(result.count === 0 ? 'none' : result.count === count ? 'all' : 'some').toBe(share);
      await expectPeriodic('transform', cloud(period, count, shape), count / period);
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
      expect((await expectPeriodic('transform', cloud(10_007), 839)).count).toBeGreaterThan(8_388_609);
    });
  },
  ENGINES.filter(({ large }) => large),
);

test('40 million points take at most 256 MiB of a default device, which is pooled and given back', async () => {
  const { device, errors } = await openDevice();
  const memory = watchMemory(device);
  const engine = await createEngine({ backend: 'webgpu', device });
  try {
    // Enough visible points to fill every buffer in flight, then mostly hidden ones.
    const [period, dense, times] = [100_003, 42, 400];
    const periods = [cloud(period, 2, ALL_VISIBLE), cloud(period, 1, { centre: [0, 0, 3] })];
    const positions = tiled(periods[1], times);
    positions.set(tiled(periods[0], dense));

    const { count, screen, sources } = await engine.project(positions, CAMERA);
    const split = dense * period;
    const parts = [
      { count: split, screen: screen.subarray(0, 4 * split), sources: sources.subarray(0, split) },
      {
        count: count - split,
        screen: screen.subarray(4 * split),
        sources: sources.subarray(split).map((i) => i - split),
      },
    ];
    for (const [i, copies] of [dense, times - dense].entries()) {
      const once = await engine.project(periods[i], CAMERA);
      expectAgreement(periods[i], CAMERA, once);
      expectSameBytes(parts[i], repeated(once, period, copies));
    }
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
