import { afterAll, describe, expect, test } from 'vitest';
import { globals } from 'webgpu';
import { Meter } from '../../bench/meter.js';
import { firstOf, randomCloud } from '../../bench/scenes.js';
import { createEngine } from '../../src/index.js';
import { openDevice } from '../support/device.js';

const { device, errors } = await openDevice();
const meter = new Meter(device);
const engine = await createEngine({ backend: 'webgpu', device });
afterAll(() => {
  engine.destroy();
  device.destroy();
  expect(errors).toEqual([]);
});

describe('the meter', () => {
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  test.each([
    [1, 12],
    [4, 3],
    [5, 3],
    [12, 1],
  ])('counts 12 trips, %i of them under way at a time, as %i serial waits', async (window, waits) => {
    const reading = await meter.measure(async () => {
      const trips = [];
      for (let i = 0; i < 12; i++) {
        device.queue.submit([]);
        trips.push(device.queue.onSubmittedWorkDone());
        // Time enough for a near device to finish, which must not make the next trip count as waiting for this one.
        device.pushErrorScope('validation');
        await device.popErrorScope();
        if (trips.length === window) await trips.shift();
      }
      await Promise.all(trips);
    });
    expect(reading).toMatchObject({ waits, submits: 12 });
  });

  test("counts a map, and as the host's time the work on both sides of it but no pause", async () => {
    const buffer = device.createBuffer({ size: 4, usage: globals.GPUBufferUsage.MAP_READ });
    const work = () => {
      for (const end = performance.now() + 10; performance.now() < end; );
    };
    const start = performance.now();
    const { waits, hostMs } = await meter.measure(async () => {
      work();
      await buffer.mapAsync(globals.GPUMapMode.READ);
      work();
      await pause(100);
    });
    expect(waits).toBe(1);
    expect(hostMs).toBeGreaterThanOrEqual(20);
    expect(hostMs).toBeLessThan(performance.now() - start - 50);
  });
});

describe('serial waits on a warm engine', () => {
  // In no order, so that no block can be skipped; few are visible, which saves time and no trips.
  const large = randomCloud(16_000_000, 0.02);
  const { view } = large;
  const warm = async (call) => {
    await call();
    return meter.measure(call);
  };

  test('project of 1,000 points waits once', async () => {
    const { positions, view } = randomCloud(1000);
    expect(await warm(() => engine.project(positions, view))).toMatchObject({ waits: 1, submits: 1 });
  });

  test('a steady frame on an upload of a million waits once', async () => {
    const { positions, view } = randomCloud(1_000_000);
    const upload = await engine.upload(positions);
    expect((await warm(() => engine.project(upload, view))).waits).toBe(1);
    upload.destroy();
  });

  test('16 million: upload waits once for 64 MiB at most, project three times and rasterize once', async () => {
    const few = await engine.upload(firstOf(large, 1000).positions);
    await engine.rasterize(few, view);

    const { result: upload, waits, submits } = await meter.measure(() => engine.upload(large.positions));
    expect(waits).toBeGreaterThan(0);
    expect(Math.max(waits, submits)).toBeLessThanOrEqual(Math.ceil(large.positions.byteLength / 2 ** 26));
    expect((await warm(() => engine.project(upload, view))).waits).toBeOneOf([1, 2, 3]);
    expect((await meter.measure(() => engine.rasterize(upload, view))).waits).toBe(1);
  });
});
