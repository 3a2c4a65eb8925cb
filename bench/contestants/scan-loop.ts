// A scanline rasteriser in plain JavaScript. It does not clip in depth, which its scenes do not need.
import { EMPTY } from '../../src/core/image.js';
import type { DepthImage } from '../../src/core/types.js';
import type { MeshScene } from '../meshes.js';
import type { Contestant, Runner } from '../types.js';
import { validator } from '../validator.js';
import { blankImage } from './images.js';

/** Each vertex once: x and y from the first pixel's centre, depth and 1 / w. */
function transform({ positions, view }: MeshScene, screen: Float64Array): void {
  const m = view.matrix;
  const { width, height } = view.viewport;
  for (let from = 0, to = 0; from < positions.length; from += 3, to += 4) {
    const x = positions[from];
    const y = positions[from + 1];
    const z = positions[from + 2];
    const inverse = 1 / (m[3] * x + m[7] * y + m[11] * z + m[15]);
    screen[to] = (1 + (m[0] * x + m[4] * y + m[8] * z + m[12]) * inverse) * 0.5 * width - 0.5;
    screen[to + 1] = (1 - (m[1] * x + m[5] * y + m[9] * z + m[13]) * inverse) * 0.5 * height - 0.5;
    screen[to + 2] = (m[2] * x + m[6] * y + m[10] * z + m[14]) * inverse;
    screen[to + 3] = inverse;
  }
}

function draw({ indices, count }: MeshScene, s: Float64Array, image: DepthImage): DepthImage {
  const { width, height, sources, depth, w } = image;
  sources.fill(EMPTY);
  depth.fill(Infinity);
  w.fill(Infinity);
  for (let triangle = 0; triangle < count; triangle++) {
    const i = 4 * indices[3 * triangle];
    const j = 4 * indices[3 * triangle + 1];
    const k = 4 * indices[3 * triangle + 2];
    // From the top down.
    const upper = s[i + 1] <= s[j + 1] ? i : j;
    const lower = i + j - upper;
    const a = s[k + 1] < s[upper + 1] ? k : upper;
    const c = s[k + 1] >= s[lower + 1] ? k : lower;
    const b = i + j + k - a - c;
    const ay = s[a + 1];
    const by = s[b + 1];
    const cy = s[c + 1];
    const top = Math.max(Math.ceil(ay), 0) | 0;
    const bottom = Math.min(Math.ceil(cy), height) | 0;
    if (top >= bottom) continue;
    const ax = s[a];
    const bx = s[b];
    const cx = s[c];
    const perArea = 1 / ((bx - ax) * (cy - ay) - (cx - ax) * (by - ay));
    const zAcross = ((s[b + 2] - s[a + 2]) * (cy - ay) - (s[c + 2] - s[a + 2]) * (by - ay)) * perArea;
    const qAcross = ((s[b + 3] - s[a + 3]) * (cy - ay) - (s[c + 3] - s[a + 3]) * (by - ay)) * perArea;
    const perRow = 1 / (cy - ay);
    const upperSlope = (bx - ax) / (by - ay);
    const lowerSlope = (cx - bx) / (cy - by);
    for (let y = top; y < bottom; y++) {
      const share = (y - ay) * perRow;
      const long = ax + share * (cx - ax);
      const short = y < by ? ax + (y - ay) * upperSlope : bx + (y - by) * lowerSlope;
      const left = Math.max(Math.ceil(perArea > 0 ? long : short), 0) | 0;
      const right = Math.min(Math.ceil(perArea > 0 ? short : long), width) | 0;
      let z = s[a + 2] + share * (s[c + 2] - s[a + 2]) + (left - long) * zAcross;
      let q = s[a + 3] + share * (s[c + 3] - s[a + 3]) + (left - long) * qAcross;
      for (let at = y * width + left, end = y * width + right; at < end; at++, z += zAcross, q += qAcross) {
        if (z < depth[at]) {
          depth[at] = z;
          w[at] = 1 / q;
          sources[at] = triangle;
        }
      }
    }
  }
  return image;
}

export function scanLoop(scene: MeshScene, name: string): Contestant {
  const start = (): Runner<DepthImage> => {
    const image = blankImage(scene);
    const screen = new Float64Array((4 * scene.positions.length) / 3);
    const run = (): DepthImage => {
      transform(scene, screen);
      return draw(scene, screen, image);
    };
    return { run, check: validator('rasterizeTriangles', scene) };
  };
  return { name, points: scene.count, start };
}
