// The loops repeat one another on purpose: a shared body would be polymorphic, and slow every peer down.
import { vec4 as glVec4 } from 'gl-matrix';
import { Matrix4, Vector4 } from 'three';
import { vec4d } from 'wgpu-matrix';
import type { Points } from '../../src/core/types.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { validator } from '../validator.js';
import { roomFor } from './rows.js';

function bare({ positions, count: n, view }: Scene, { sources, screen }: Points): number {
  const m = view.matrix;
  const halfWidth = view.viewport.width / 2;
  const halfHeight = view.viewport.height / 2;
  let count = 0;
  for (let i = 0; i < n; i++) {
    const px = positions[3 * i];
    const py = positions[3 * i + 1];
    const pz = positions[3 * i + 2];
    const x = m[0] * px + m[4] * py + m[8] * pz + m[12];
    const y = m[1] * px + m[5] * py + m[9] * pz + m[13];
    const z = m[2] * px + m[6] * py + m[10] * pz + m[14];
    const w = m[3] * px + m[7] * py + m[11] * pz + m[15];
    if (w > 0 && Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w) {
      const inverse = 1 / w;
      screen[4 * count] = (1 + x * inverse) * halfWidth;
      screen[4 * count + 1] = (1 - y * inverse) * halfHeight;
      screen[4 * count + 2] = z * inverse;
      screen[4 * count + 3] = w;
      sources[count++] = i;
    }
  }
  return count;
}

function three({ positions, count: n, view }: Scene, { sources, screen }: Points): number {
  const matrix = new Matrix4().fromArray(view.matrix);
  const v = new Vector4();
  const halfWidth = view.viewport.width / 2;
  const halfHeight = view.viewport.height / 2;
  let count = 0;
  for (let i = 0; i < n; i++) {
    const { x, y, z, w } = v.set(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], 1).applyMatrix4(matrix);
    if (w > 0 && Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w) {
      const inverse = 1 / w;
      screen[4 * count] = (1 + x * inverse) * halfWidth;
      screen[4 * count + 1] = (1 - y * inverse) * halfHeight;
      screen[4 * count + 2] = z * inverse;
      screen[4 * count + 3] = w;
      sources[count++] = i;
    }
  }
  return count;
}

// Float64 scratch vectors spare this loop and the next a conversion on every load and store.
function glMatrix({ positions, count: n, view }: Scene, { sources, screen }: Points): number {
  const matrix = Float64Array.from(view.matrix);
  const v = new Float64Array(4);
  const { transformMat4 } = glVec4;
  const halfWidth = view.viewport.width / 2;
  const halfHeight = view.viewport.height / 2;
  let count = 0;
  for (let i = 0; i < n; i++) {
    v[0] = positions[3 * i];
    v[1] = positions[3 * i + 1];
    v[2] = positions[3 * i + 2];
    v[3] = 1;
    transformMat4(v, v, matrix);
    const x = v[0];
    const y = v[1];
    const z = v[2];
    const w = v[3];
    if (w > 0 && Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w) {
      const inverse = 1 / w;
      screen[4 * count] = (1 + x * inverse) * halfWidth;
      screen[4 * count + 1] = (1 - y * inverse) * halfHeight;
      screen[4 * count + 2] = z * inverse;
      screen[4 * count + 3] = w;
      sources[count++] = i;
    }
  }
  return count;
}

function wgpuMatrix({ positions, count: n, view }: Scene, { sources, screen }: Points): number {
  const matrix = Float64Array.from(view.matrix);
  const v = vec4d.create();
  const { transformMat4 } = vec4d;
  const halfWidth = view.viewport.width / 2;
  const halfHeight = view.viewport.height / 2;
  let count = 0;
  for (let i = 0; i < n; i++) {
    v[0] = positions[3 * i];
    v[1] = positions[3 * i + 1];
    v[2] = positions[3 * i + 2];
    v[3] = 1;
    transformMat4(v, matrix, v);
    const x = v[0];
    const y = v[1];
    const z = v[2];
    const w = v[3];
    if (w > 0 && Math.abs(x) <= w && Math.abs(y) <= w && z >= 0 && z <= w) {
      const inverse = 1 / w;
      screen[4 * count] = (1 + x * inverse) * halfWidth;
      screen[4 * count + 1] = (1 - y * inverse) * halfHeight;
      screen[4 * count + 2] = z * inverse;
      screen[4 * count + 3] = w;
      sources[count++] = i;
    }
  }
  return count;
}

const LOOPS = { 'three.js': three, 'gl-matrix': glMatrix, 'wgpu-matrix': wgpuMatrix, 'bare loop': bare };

export const LIBRARIES = ['three.js', 'gl-matrix', 'wgpu-matrix'] as const;

export function looping(
  peer: keyof typeof LOOPS,
  scene: Scene,
  { name = peer as string, fresh = false } = {},
): Contestant {
  const loop = LOOPS[peer];
  const start = (): Runner<Points> => {
    const reused = fresh ? undefined : roomFor(scene.count);
    return {
      run(): Points {
        const out = reused ?? roomFor(scene.count);
        out.count = loop(scene, out);
        return out;
      },
      check: validator('project', scene),
    };
  };
  return { name, points: scene.count, start };
}
