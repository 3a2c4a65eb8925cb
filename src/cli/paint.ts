import type { Points, Viewport } from '../core/types.js';
import { sortedSample } from './sample.js';

/** Samples along a pixel's side. */
const OVERSAMPLE = 2;
const SKY = [14, 19, 34];
const HORIZON = [44, 56, 80];
const OUTLINE_STRENGTH = 14;

/** For each sample, the nearest point's w (Infinity for none) and its source. */
interface Canvas {
  width: number;
  height: number;
  distances: Float32Array;
  sources: Uint32Array;
}

/** The side, in pixels, of squares that would about close the gaps between the points. */
function spacing({ count, screen }: Points, { width, height }: Viewport): number {
  const cell = 16;
  const columns = Math.ceil(width / cell) + 1;
  const occupied = new Uint8Array(columns * (Math.ceil(height / cell) + 1));
  for (let i = 0; i < count; i++) {
    occupied[Math.floor(screen[4 * i + 1] / cell) * columns + Math.floor(screen[4 * i] / cell)] = 1;
  }
  return Math.min(3.2 * cell * Math.sqrt(occupied.reduce((sum, each) => sum + each, 0) / count), 7);
}

function splat(points: Points, viewport: Viewport): Canvas {
  const { count, screen } = points;
  const [width, height] = [OVERSAMPLE * viewport.width, OVERSAMPLE * viewport.height];
  const distances = new Float32Array(width * height).fill(Infinity);
  const sources = new Uint32Array(width * height);
  const ws = sortedSample(count, (i) => screen[4 * i + 3]);
  const median = ws[ws.length >> 1];
  const usual = OVERSAMPLE * spacing(points, viewport);
  for (let i = 0; i < count; i++) {
    const w = screen[4 * i + 3];
    const side = Math.max(Math.round(usual * Math.min(median / w, 4)), OVERSAMPLE);
    const left = Math.round(OVERSAMPLE * screen[4 * i] - side / 2);
    const top = Math.round(OVERSAMPLE * screen[4 * i + 1] - side / 2);
    for (let y = Math.max(top, 0); y < Math.min(top + side, height); y++) {
      const end = y * width + Math.min(left + side, width);
      for (let at = y * width + Math.max(left, 0); at < end; at++) {
        if (w >= distances[at]) continue;
        distances[at] = w;
        sources[at] = points.sources[i];
      }
    }
  }
  return { width, height, distances, sources };
}

/** Eye-dome lighting: a sample darkens by how far its neighbours stand before it, which shows shape without normals. */
function light({ width, height, distances }: Canvas, x: number, y: number): number {
  const own = distances[y * width + x];
  const behind = (column: number, row: number): number =>
    column < 0 || column >= width || row < 0 || row >= height
      ? 0
      : Math.max(1 - distances[row * width + column] / own, 0);
  const reach = OVERSAMPLE;
  const sum = behind(x - reach, y) + behind(x + reach, y) + behind(x, y - reach) + behind(x, y + reach);
  return 0.45 + 0.55 * Math.exp(-OUTLINE_STRENGTH * sum);
}

/** A PNG file of points projected into a viewport of whole pixels at 0, 0. `colors` is r, g, b for each source. */
export async function paintPng(points: Points, colors: Uint8Array, viewport: Viewport): Promise<Uint8Array> {
  const { width, height } = viewport;
  const canvas = splat(points, viewport);
  const sums = new Float32Array(3 * width * height);
  for (let y = 0; y < canvas.height; y++) {
    const backdrop = SKY.map((top, c) => top + ((HORIZON[c] - top) * y) / canvas.height);
    for (let x = 0, at = y * canvas.width; x < canvas.width; x++, at++) {
      const pixel = 3 * (Math.floor(y / OVERSAMPLE) * width + Math.floor(x / OVERSAMPLE));
      const shade = canvas.distances[at] === Infinity ? 0 : light(canvas, x, y);
      for (let c = 0; c < 3; c++) {
        sums[pixel + c] += (shade ? shade * colors[3 * canvas.sources[at] + c] : backdrop[c]) / OVERSAMPLE ** 2;
      }
    }
  }
  const { encode } = await import('fast-png');
  return encode({ width, height, channels: 3, data: new Uint8ClampedArray(sums) });
}
