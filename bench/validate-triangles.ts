import { EMPTY } from '../src/core/image.js';
import type { DepthImage } from '../src/core/types.js';
import type { MeshScene } from './meshes.js';
import { RELATIVE } from './validate.js';

/** How far in pixels the engine may move an edge. */
const EDGE = 0.02;

/** x, y, depth and 1 / w of each vertex. */
function onScreen({ positions: p, view: { matrix: m, viewport } }: MeshScene): Float64Array {
  const screen = new Float64Array((4 * p.length) / 3);
  for (let from = 0, to = 0; from < p.length; from += 3, to += 4) {
    const clip = (row: number): number =>
      m[row] * p[from] + m[4 + row] * p[from + 1] + m[8 + row] * p[from + 2] + m[12 + row];
    const w = clip(3);
    screen[to] = ((1 + clip(0) / w) * viewport.width) / 2;
    screen[to + 1] = ((1 - clip(1) / w) * viewport.height) / 2;
    screen[to + 2] = clip(2) / w;
    screen[to + 3] = 1 / w;
    if (!(w > 0 && screen[to + 2] > 0 && screen[to + 2] < 1))
      throw new Error('the scene crosses the near or far plane');
  }
  return screen;
}

/**
 * Throws unless each pixel holds the nearest triangle at its centre, with that one's depth and w. A triangle may be
 * moved by `slack` pixels. Gives the number of triangles that show.
 */
export function checkTriangleImage(scene: MeshScene, image: DepthImage, slack = EDGE): number {
  const { width, height, sources, depth, w } = image;
  const { indices, count } = scene;
  const s = onScreen(scene);
  const shown = new Uint8Array(count);
  let winners = 0;
  for (let triangle = 0; triangle < count; triangle++) {
    const a = 4 * indices[3 * triangle];
    const b = 4 * indices[3 * triangle + 1];
    const c = 4 * indices[3 * triangle + 2];
    const left = Math.max(Math.ceil(Math.min(s[a], s[b], s[c]) - 0.5 - slack), 0);
    const right = Math.min(Math.max(s[a], s[b], s[c]) - 0.5 + slack, width - 1);
    const top = Math.max(Math.ceil(Math.min(s[a + 1], s[b + 1], s[c + 1]) - 0.5 - slack), 0);
    const bottom = Math.min(Math.max(s[a + 1], s[b + 1], s[c + 1]) - 0.5 + slack, height - 1);
    if (left > right || top > bottom) continue;
    // The slopes across and down of the weights of b and c.
    const area = (s[b] - s[a]) * (s[c + 1] - s[a + 1]) - (s[c] - s[a]) * (s[b + 1] - s[a + 1]);
    const bx = (s[c + 1] - s[a + 1]) / area;
    const by = (s[a] - s[c]) / area;
    const cx = (s[a + 1] - s[b + 1]) / area;
    const cy = (s[b] - s[a]) / area;
    const play = (ofB: number, ofC: number): number =>
      slack * (Math.abs(ofB * bx + ofC * cx) + Math.abs(ofB * by + ofC * cy));
    const [playA, playB, playC] = [play(1, 1), play(1, 0), play(0, 1)];
    const [zb, zc, qb, qc] = [s[b + 2] - s[a + 2], s[c + 2] - s[a + 2], s[b + 3] - s[a + 3], s[c + 3] - s[a + 3]];
    const playZ = play(zb, zc) + RELATIVE;
    const playQ = play(qb, qc) + RELATIVE * s[a + 3];
    for (let y = top; y <= bottom; y++) {
      for (let x = left, at = y * width + x; x <= right; x++, at++) {
        const ofB = bx * (x + 0.5 - s[a]) + by * (y + 0.5 - s[a + 1]);
        const ofC = cx * (x + 0.5 - s[a]) + cy * (y + 0.5 - s[a + 1]);
        const ofA = 1 - ofB - ofC;
        if (ofA < -playA || ofB < -playB || ofC < -playC) continue;
        const q = s[a + 3] + ofB * qb + ofC * qc;
        if (sources[at] === triangle) {
          winners++;
          shown[triangle] = 1;
          const z = s[a + 2] + ofB * zb + ofC * zc;
          if (Math.abs(depth[at] - z) <= playZ && Math.abs(1 / w[at] - q) <= playQ) continue;
          throw new Error(`pixel ${at} has depth ${depth[at]} and w ${w[at]}; expected ${z} and ${1 / q}`);
        }
        if (ofA > playA && ofB > playB && ofC > playC && (sources[at] === EMPTY || !(1 / w[at] >= q - playQ))) {
          throw new Error(`pixel ${at} has w ${w[at]}, but triangle ${triangle} is nearer, at ${1 / q}`);
        }
      }
    }
  }
  const filled = sources.reduce((sum, source) => sum + Number(source !== EMPTY), 0);
  if (filled !== winners) throw new Error(`${filled - winners} pixels hold a triangle that does not cover them`);
  return shown.reduce((sum, each) => sum + each, 0);
}
