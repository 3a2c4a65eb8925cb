import type { Points } from '../../src/core/types.js';
import { requestDevice } from '../device.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { validator } from '../validator.js';
import { keepVisible, roomFor } from './rows.js';

/** The textbook program as a three.js compute shader, with its buffers made once. */
export function threeCompute({ positions, count, view }: Scene): Contestant {
  const start = async (): Promise<Runner<Points>> => {
    const { Matrix4, ReadbackBuffer, StorageBufferAttribute, WebGPURenderer } = await import('three/webgpu');
    const { Fn, instanceIndex, select, storage, uniform, vec4 } = await import('three/tsl');
    // With a device in hand, the renderer cannot fall back to WebGL.
    const device = await requestDevice('largest');
    const renderer = await new WebGPURenderer({ device }).init();

    // As plain floats, because three.js would repack vec3 to 16 bytes on every upload.
    const input = new StorageBufferAttribute(positions, 1);
    const rows = new StorageBufferAttribute(count, 4);
    const floats = storage(input, 'float', 3 * count).toReadOnly();
    const matrix = uniform(new Matrix4().fromArray(view.matrix));
    const { width, height } = view.viewport;
    const shader = Fn(() => {
      const at = instanceIndex.mul(3);
      const clip = matrix
        .mul(vec4(floats.element(at), floats.element(at.add(1)), floats.element(at.add(2)), 1))
        .toVar();
      const visible = clip.x.abs().max(clip.y.abs()).max(clip.z).lessThanEqual(clip.w).and(clip.z.greaterThanEqual(0));
      const ndc = clip.xyz.div(clip.w).toVar();
      const row = vec4(
        ndc.x.add(1).mul(width / 2),
        ndc.y.oneMinus().mul(height / 2),
        ndc.z,
        select(visible, clip.w, 0),
      );
      storage(rows, 'vec4', count).element(instanceIndex).assign(row);
    })().compute(count, [256]);

    const staging = new ReadbackBuffer(16 * count);
    const out = roomFor(count);
    return {
      async run(): Promise<Points> {
        input.needsUpdate = true;
        renderer.compute(shader);
        await renderer.getArrayBufferAsync(rows, staging);
        keepVisible(new Float32Array(staging.buffer as ArrayBuffer), out);
        staging.release();
        return out;
      },
      check: validator('project', { positions, count, view }),
      close(): void {
        renderer.dispose();
        device.destroy();
      },
    };
  };
  return { name: 'three.js TSL', points: count, start };
}
