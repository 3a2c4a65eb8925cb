import { grouped } from '../../src/core/errors.js';
import { createRecorderWith } from '../../src/webgpu/recorder/create.js';
import { checked, requestDevice, storage, take } from '../device.js';
import type { Crowd } from '../instances.js';
import type { Contestant, Figure, Runner, Settings } from '../types.js';
import { cullingCheck, halfSizeOf } from '../validate-culling.js';

export const NEW_OBJECTS = 'new device objects';
/** Twice as many as a recorder may have under way. */
const FRAMES = 128;

/** Gives a function that tells how many objects the device has made since, apart from command encoders. */
function countObjects(device: GPUDevice): () => number {
  const methods = device as unknown as Record<string, (...args: unknown[]) => unknown>;
  let made = 0;
  for (const name in methods) {
    if (!name.startsWith('create') || name === 'createCommandEncoder') continue;
    const create = methods[name].bind(device);
    methods[name] = (...args): unknown => {
      made++;
      return create(...args);
    };
  }
  return () => made;
}

/** Makes an encoder, records `cull` into it and finishes it. As in `recording`, only `check` submits one. */
export function recordingInstances(crowd: Crowd, { shape }: Settings): Contestant {
  const { instances, ...view } = crowd.view;
  const { count } = crowd;
  return {
    name: `record cull of ${grouped(count)}`,
    async start(): Promise<Runner<GPUCommandBuffer>> {
      const device = await requestDevice('largest');
      const buffer = await checked(device, () => storage(device, 'matrices', instances.byteLength));
      device.queue.writeBuffer(buffer, 0, instances);
      const made = countObjects(device);
      const recorder = await createRecorderWith(device, { operation: 'cull', capacity: count }, shape);
      if (made() === 0) throw new Error("the recorder's own objects were not counted");
      const half = halfSizeOf(crowd);
      const bounds = { box: [...half.map((value) => -value), ...half], instances: { buffer, count }, indexCount: 36 };
      const validate = cullingCheck(crowd, 'box');

      function run(): GPUCommandBuffer {
        const encoder = device.createCommandEncoder();
        recorder.record(encoder, bounds, view);
        return encoder.finish();
      }

      async function check(commands: GPUCommandBuffer): Promise<number> {
        device.queue.submit([commands]);
        return validate({
          count: new Uint32Array(await take(device, recorder.indirect))[1],
          sources: new Uint32Array(await take(device, recorder.sources)),
        });
      }

      async function inspect(): Promise<Figure[]> {
        const before = made();
        let commands = run();
        for (let frame = 1; frame < FRAMES; frame++) commands = run();
        const value = made() - before;
        await check(commands);
        return [{ key: NEW_OBJECTS, unit: 'count', value }];
      }

      return { run, check, inspect, close: () => device.destroy() };
    },
  };
}
