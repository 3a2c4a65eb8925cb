// The CPU's twin of draw.wgsl.
import type { DepthImage, Primitives } from 'clipspace';
import { pack, rampAt } from '../model/ramp.js';
import { facing } from './facing.js';
import { EMPTY, type Frame } from './renderer.js';
import type { Layers } from './shade.js';

export function fillPoints(layers: Layers, image: DepthImage, frame: Frame, distancePerZ: number): void {
  const { sources, depth, w } = image;
  const { colors, ramp } = frame;
  layers.vertices.set(sources);
  for (let at = 0; at < sources.length; at++) {
    const distance = depth[at] * w[at] * distancePerZ;
    layers.distances[at] = distance;
    if (sources[at] !== EMPTY) layers.colors[at] = colors ? colors[sources[at]] : rampAt(distance, ramp[0], ramp[1]);
  }
}

/** The triangles are already clipped to the viewport, so each is filled over its bounds with no further test. */
export function fillTriangles(
  layers: Layers,
  { count, sources, screen, weights }: Primitives,
  mesh: { positions: ArrayLike<number>; indices: Uint32Array },
  { colors, ramp, light }: Frame,
  distancePerZ: number,
): void {
  const { positions, indices } = mesh;
  layers.vertices.fill(EMPTY);
  layers.distances.fill(Infinity);
  for (let i = 0; i < count; i++) {
    const [a, b, c] = [12 * i, 12 * i + 4, 12 * i + 8];
    const first = 3 * sources[i];
    const area = edge(screen, a, b, screen[c], screen[c + 1]);
    const lit =
      0.35 + 0.65 * Math.abs(facing(positions, indices[first], indices[first + 1], indices[first + 2], light));
    const [left, right] = [Math.min(screen[a], screen[b], screen[c]), Math.max(screen[a], screen[b], screen[c])];
    const top = Math.min(screen[a + 1], screen[b + 1], screen[c + 1]);
    const bottom = Math.max(screen[a + 1], screen[b + 1], screen[c + 1]);
    for (let y = Math.ceil(top - 0.5) + 0.5; y <= bottom; y++) {
      for (let x = Math.ceil(left - 0.5) + 0.5; x <= right; x++) {
        // Dividing by w makes the blend right under perspective.
        const p = edge(screen, b, c, x, y) / (area * screen[a + 3]);
        const q = edge(screen, c, a, x, y) / (area * screen[b + 3]);
        const r = edge(screen, a, b, x, y) / (area * screen[c + 3]);
        if (!(p >= 0 && q >= 0 && r >= 0)) continue;
        const w = 1 / (p + q + r);
        const z =
          p * screen[a + 2] * screen[a + 3] + q * screen[b + 2] * screen[b + 3] + r * screen[c + 2] * screen[c + 3];
        const distance = z * w * distancePerZ;
        const at = Math.floor(y) * layers.width + Math.floor(x);
        if (!(distance < layers.distances[at])) continue;
        let [red, green, blue, most] = [0, 0, 0, -1];
        for (let corner = 0, k = 9 * i; corner < 3; corner++, k++) {
          const weight = lit * w * (p * weights[k] + q * weights[k + 3] + r * weights[k + 6]);
          const color = colors ? colors[indices[first + corner]] : rampAt(distance, ramp[0], ramp[1]);
          red += weight * (color & 255);
          green += weight * ((color >> 8) & 255);
          blue += weight * ((color >> 16) & 255);
          if (weight > most) layers.vertices[at] = indices[first + corner];
          most = Math.max(most, weight);
        }
        layers.distances[at] = distance;
        layers.colors[at] = pack(red, green, blue);
      }
    }
  }
}

/** Twice the signed area of the triangle from two rows of `screen` to a point. */
function edge(screen: Float32Array, from: number, to: number, x: number, y: number): number {
  return (screen[from] - x) * (screen[to + 1] - y) - (screen[from + 1] - y) * (screen[to] - x);
}
