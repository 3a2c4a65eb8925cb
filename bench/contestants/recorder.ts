import { grouped } from '../../src/core/errors.js';
import { createRecorderWith } from '../../src/webgpu/recorder/create.js';
import { checked, requestDevice, storage, take } from '../device.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner, Settings } from '../types.js';
import { checkPoints } from '../validate.js';

/**
 * Makes an encoder, records a projection into it and finishes it. Only the last of a sample is submitted, by `check`,
 * so the kernels' time is no part of the figure.
 */
export function recording({ positions, count, view }: Scene, { shape }: Settings): Contestant {
  return {
    name: `record, ${grouped(count)} vertices`,
    async start(): Promise<Runner<GPUCommandBuffer>> {
      const device = await requestDevice('largest');
      const buffer = await checked(device, () => storage(device, 'positions', positions.byteLength));
      device.queue.writeBuffer(buffer, 0, positions);
      const options = { operation: 'project', space: 'screen', capacity: count } as const;
      const recorder = await createRecorderWith(device, options, shape);

      return {
        run(): GPUCommandBuffer {
          const encoder = device.createCommandEncoder();
          recorder.record(encoder, { buffer, count }, view);
          return encoder.finish();
        },
        async check(commands): Promise<number> {
          device.queue.submit([commands]);
          return checkPoints(positions, view, {
            count: new Uint32Array(await take(device, recorder.indirect))[0],
            sources: new Uint32Array(await take(device, recorder.sources)),
            screen: new Float32Array(await take(device, recorder.positions)),
          });
        },
        close: () => device.destroy(),
      };
    },
  };
}
