// The CPU's twin of shade.wgsl.
import { pack } from '../model/ramp.js';
import type { Size } from '../ui/dom.js';
import { EMPTY, type Eye, type Frame } from './renderer.js';

/** What each pixel shows. An empty one has an infinite distance. */
export interface Layers extends Size {
  vertices: Uint32Array;
  distances: Float32Array;
  colors: Uint32Array;
}

export function createLayers({ width, height }: Size): Layers {
  const length = width * height;
  const [vertices, colors] = [new Uint32Array(length), new Uint32Array(length)];
  return { width, height, vertices, colors, distances: new Float32Array(length) };
}

/** Draws one eye's channels into the frame's `pixels`. */
export function shade(layers: Layers, frame: Frame, { view, channels }: Eye, pixels: Uint32Array): void {
  const { width, height, vertices, distances, colors } = layers;
  const { relief, backdrop } = frame;
  const mask = pack(255 * channels[0], 255 * channels[1], 255 * channels[2]);
  const grey = channels.includes(0);
  for (let y = 0; y < height; y++) {
    const [r, g, b] = backdrop[0].map((top, i) => top + ((backdrop[1][i] - top) * y) / height);
    const [sky, up, down] = [pack(r, g, b), y > 0 ? width : 0, y < height - 1 ? width : 0];
    for (let x = 0, at = y * width, to = y * frame.width + (view.viewport.x ?? 0); x < width; x++, at++, to++) {
      let color = sky;
      if (vertices[at] !== EMPTY) {
        const own = distances[at];
        const behind =
          Math.max(own - distances[x > 0 ? at - 1 : at], 0) +
          Math.max(own - distances[x < width - 1 ? at + 1 : at], 0) +
          Math.max(own - distances[at - up], 0) +
          Math.max(own - distances[at + down], 0);
        const lit = 0.5 + 0.5 / (1 + relief * behind);
        color = pack(lit * (colors[at] & 255), lit * ((colors[at] >> 8) & 255), lit * ((colors[at] >> 16) & 255));
      }
      if (grey) {
        const level = 0.3 * (color & 255) + 0.59 * ((color >> 8) & 255) + 0.11 * ((color >> 16) & 255);
        color = pack(level, level, level);
      }
      pixels[to] = (pixels[to] & ~mask) | (color & mask);
    }
  }
}
