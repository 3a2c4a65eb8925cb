import type { Tensor } from '@tensorflow/tfjs-core';
import type { Points, Viewport } from '../../src/core/types.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { checkPoints } from '../validate.js';
import { roomFor } from './rows.js';

function finish(clip: Float32Array, { width, height }: Viewport, out: Points): Points {
  const { sources, screen } = out;
  let count = 0;
  for (let i = 0, n = sources.length; i < n; i++) {
    const x = clip[4 * i];
    const y = clip[4 * i + 1];
    const z = clip[4 * i + 2];
    const w = clip[4 * i + 3];
    if (w > 0 && Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w) {
      const inverse = 1 / w;
      screen[4 * count] = (1 + x * inverse) * 0.5 * width;
      screen[4 * count + 1] = (1 - y * inverse) * 0.5 * height;
      screen[4 * count + 2] = z * inverse;
      screen[4 * count + 3] = w;
      sources[count++] = i;
    }
  }
  out.count = count;
  return out;
}

/**
 * Clip space on the device: as one fused product, or as a sum of columns, which has no barrier to slow a
 * software adapter. TensorFlow.js compacts on the CPU in any case, so the loop that filters also divides.
 */
export function tensorflow({ positions, count, view }: Scene, form: 'matMul' | 'columns'): Contestant {
  const start = async (): Promise<Runner<Points>> => {
    const tf = await import('@tensorflow/tfjs-core');
    await import('@tensorflow/tfjs-backend-webgpu');
    if (!(await tf.setBackend('webgpu'))) throw new Error('its WebGPU back end did not start');
    // Otherwise small inputs go to a CPU back end.
    tf.env().set('WEBGPU_CPU_FORWARD', false);
    const matrix = Array.from(view.matrix);
    const b = tf.tensor2d(matrix.slice(0, 12), [3, 4]);
    const bias = tf.tensor1d(matrix.slice(12));
    const columns = tf.split(b, 3);
    const toClip = (a: Tensor): Tensor =>
      form === 'matMul'
        ? tf.fused.matMul({ a, b, bias })
        : tf.split(a, 3, 1).reduce<Tensor>((sum, axis, i) => tf.add(sum, tf.mul(axis, columns[i])), bias);
    const out = roomFor(count);
    return {
      async run(): Promise<Points> {
        const clip = tf.tidy(() => toClip(tf.tensor2d(positions, [count, 3])));
        const rows = await clip.data<'float32'>();
        clip.dispose();
        return finish(rows, view.viewport, out);
      },
      check: (result) => checkPoints(positions, view, result),
      close: () => tf.dispose([b, bias, ...columns]),
    };
  };
  return { name: `TensorFlow.js, ${form}`, points: count, start };
}
