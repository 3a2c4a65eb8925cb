import type { Lens, Points } from '../../src/core/types.js';
import type { Scene } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { validator } from '../validator.js';
import { roomFor } from './rows.js';

/** Five coefficients of a lens that never turns back, so it needs no denominator and no test of the radius. */
function bend({ positions, count: n, view }: Scene, lens: Lens, { sources, screen }: Points): number {
  const { width, height } = view.viewport;
  const { fx, fy, cx, cy } = lens;
  const [k1, k2, p1, p2, k3] = Array.from(lens.coefficients);
  // The first two rows give camera space, so that a point meets the intrinsics once.
  const m = Float64Array.from(view.matrix);
  for (let at = 0; at < 16; at += 4) {
    m[at] = ((m[at + 3] + m[at]) * (width / 2) - cx * m[at + 3]) / fx;
    m[at + 1] = ((m[at + 3] - m[at + 1]) * (height / 2) - cy * m[at + 3]) / fy;
  }
  let count = 0;
  for (let i = 0; i < n; i++) {
    const px = positions[3 * i];
    const py = positions[3 * i + 1];
    const pz = positions[3 * i + 2];
    const z = m[2] * px + m[6] * py + m[10] * pz + m[14];
    const w = m[3] * px + m[7] * py + m[11] * pz + m[15];
    if (!(w > 0 && z >= 0 && z <= w)) continue;
    const inverse = 1 / w;
    const u = (m[0] * px + m[4] * py + m[8] * pz + m[12]) * inverse;
    const v = (m[1] * px + m[5] * py + m[9] * pz + m[13]) * inverse;
    const r2 = u * u + v * v;
    const factor = 1 + r2 * (k1 + r2 * (k2 + r2 * k3)) + 2 * (p2 * u + p1 * v);
    const x = fx * (u * factor + p2 * r2) + cx;
    const y = fy * (v * factor + p1 * r2) + cy;
    // One branch for the four sides, since no predictor can guess them.
    if (+(x >= 0) & +(x <= width) & +(y >= 0) & +(y <= height)) {
      screen[4 * count] = x;
      screen[4 * count + 1] = y;
      screen[4 * count + 2] = z * inverse;
      screen[4 * count + 3] = w;
      sources[count++] = i;
    }
  }
  return count;
}

export function lensLoop(scene: Scene, lens: Lens): Contestant {
  const start = (): Runner<Points> => {
    const out = roomFor(scene.count);
    return {
      run(): Points {
        out.count = bend(scene, lens, out);
        return out;
      },
      check: validator('project', scene),
    };
  };
  return { name: 'plain loop', points: scene.count, start };
}
