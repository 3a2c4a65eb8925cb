import type { Points } from '../../src/core/types.js';
import { checked, kernel, readBack, requestDevice, stagingFor, storage } from '../device.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { validator } from '../validator.js';
import { keepVisible, roomFor } from './rows.js';
import code from './textbook.wgsl?raw';

/** Upload, a row for every point, read all, filter in JavaScript. Every buffer is made once. */
export function textbook({ positions, count, view }: Scene): Contestant {
  const start = async (): Promise<Runner<Points>> => {
    const device = await requestDevice('largest');
    const { width, height } = view.viewport;
    const constants = Float32Array.of(...Array.from(view.matrix), width / 2, height / 2, 0, 0);
    const out = roomFor(count);
    return checked(device, () => {
      const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
      const camera = device.createBuffer({ label: 'camera', size: constants.byteLength, usage });
      const input = storage(device, 'positions', positions.byteLength);
      const rows = storage(device, 'rows', 16 * count);
      const staging = stagingFor(device, rows);
      const record = kernel(device, 'textbook', code, [camera, input, rows], Math.ceil(count / 256));
      return {
        run(): Promise<Points> {
          device.queue.writeBuffer(camera, 0, constants);
          device.queue.writeBuffer(input, 0, positions);
          const encoder = device.createCommandEncoder({ label: 'textbook' });
          record(encoder);
          return readBack(device, encoder, rows, staging, (bytes) => keepVisible(new Float32Array(bytes), out));
        },
        check: validator('project', { positions, count, view }),
        close: () => device.destroy(),
      };
    });
  };
  return { name: 'textbook', points: count, start };
}
