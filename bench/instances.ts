// Scenes of many copies of one small geometry.
import { mat4d, quatd } from 'wgpu-matrix';
import type { View } from '../src/core/types.js';
import { type Scene, seeded, viewOfCube } from './scenes.js';

const VERTICES = 24;

/** `count` is that of the instances. The geometry's box is centred on its origin. */
export interface Crowd extends Scene {
  view: View & { instances: Float32Array<ArrayBuffer> };
}

/** Small objects all over the cube and in no order, each with a turn and a size of its own. */
export function randomCrowd(count: number, share = 1 / 3): Crowd {
  const random = seeded();
  const half = Array.from({ length: (3 * VERTICES) / 2 }, random);
  const positions = Float32Array.from([...half, ...half.map((value) => -value)]);
  const instances = new Float32Array(16 * count);
  const [turn, matrix] = [quatd.create(), mat4d.create()];
  for (let i = 0; i < count; i++) {
    quatd.normalize(quatd.set(random(), random(), random(), random(), turn), turn);
    mat4d.uniformScale(mat4d.fromQuat(turn, matrix), 0.004 + 0.002 * random(), matrix);
    for (let k = 12; k < 15; k++) matrix[k] = random();
    instances.set(matrix, 16 * i);
  }
  return { positions, count, view: { ...viewOfCube(share), instances } };
}

/** The same vertices in one buffer. */
export function flattened({ positions: p, count, view: { instances: m, ...view } }: Crowd): Scene {
  const positions = new Float32Array(count * p.length);
  for (let first = 0, to = 0; first < m.length; first += 16) {
    for (let at = 0; at < p.length; at += 3) {
      for (let k = first; k < first + 3; k++) {
        positions[to++] = m[k] * p[at] + m[k + 4] * p[at + 1] + m[k + 8] * p[at + 2] + m[k + 12];
      }
    }
  }
  return { positions, count: positions.length / 3, view };
}
