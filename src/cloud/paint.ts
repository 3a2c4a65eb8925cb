// Points as squares, lit by eye-dome lighting (Boucheny, 2009).
import { imageSize } from '../core/image.js';
import type { Points, View, Viewport } from '../core/types.js';
import type { RgbaImage } from '../io/index.js';
import { sortedSample } from './sample.js';
import { type Recession, recessionOf } from './upright.js';

export interface PaintOptions {
  /** Shows behind the points, which are then small and unlit. It has the viewport's size. */
  photo?: RgbaImage;
  /** The side of every point, in pixels. By default it follows from their spacing and distance. */
  pointSize?: number;
  /** Leaves the backdrop clear, and draws the points as over a photo. */
  transparent?: boolean;
}

/** Up to this many pixels, each is the mean of 2 × 2 samples. */
const SMOOTHED_PIXELS = 2 ** 23;
const SKY = [14, 19, 34];
const HORIZON = [44, 56, 80];
const OUTLINE_STRENGTH = 14;
const LARGEST_POINT = 7;
/** A parallel view is lit as if from this many of its heights away, which is how far framing puts an eye. */
const PARALLEL_RANGE = 1.6;

/** For each sample, the nearest point's distance times `sign` (Infinity for none), and its source. */
interface Canvas extends Recession {
  width: number;
  height: number;
  /** Samples along a pixel's side. */
  oversample: number;
  distances: Float32Array;
  sources: Uint32Array;
}

/** The mean distance between points on screen, in pixels. It holds for a cloud thinned to one point a pixel too. */
function meanGap({ count, screen }: Points, viewport: Viewport): number {
  const cell = 16;
  const [columns, rows] = imageSize(viewport).map((side) => Math.floor(side / cell) + 1);
  const taken = new Uint8Array(cell * cell * columns * rows);
  const takenInCell = new Float64Array(columns * rows);
  for (let i = 0; i < count; i++) {
    const [x, y] = [screen[4 * i] | 0, screen[4 * i + 1] | 0];
    const pixel = y * cell * columns + x;
    takenInCell[Math.floor(y / cell) * columns + Math.floor(x / cell)] += 1 - taken[pixel];
    taken[pixel] = 1;
  }
  // Each cell counts by its points, so that a sparse fringe does not coarsen the rest.
  const [total, squares] = [1, 2].map((power) => takenInCell.reduce((sum, each) => sum + each ** power, 0));
  const filled = Math.min(squares / (total || 1) / (cell * cell), 0.95);
  // Scattered at a density of d to the pixel, points leave a share exp(−d) of the pixels empty.
  return Math.log(1 / (1 - filled)) ** -0.5;
}

/** The side, in pixels, of squares that would about close the gaps between the points. */
export function spacing(points: Points, viewport: Viewport): number {
  return Math.min(3.2 * meanGap(points, viewport), LARGEST_POINT);
}

/** The side of a point in pixels, by its distance. */
function sizing(points: Points, view: View, options: PaintOptions): (distance: number) => number {
  const { viewport } = view;
  const { photo, transparent, pointSize } = options;
  if (pointSize) return () => pointSize;
  if (photo || transparent) {
    const side = Math.min(Math.max(meanGap(points, viewport) / 2, 1), Math.max(viewport.width / 320, 3));
    return () => side;
  }
  const usual = spacing(points, viewport);
  if (recessionOf(view).span !== undefined) return () => usual;
  const distances = sortedSample(points.count, (i) => points.screen[4 * i + 3]);
  const median = distances[distances.length >> 1];
  return (distance) => usual * Math.min(median / distance, 4);
}

function splat(points: Points, view: View, options: PaintOptions): Canvas {
  const { viewport } = view;
  const recession = recessionOf(view);
  const { count, screen } = points;
  const oversample = viewport.width * viewport.height <= SMOOTHED_PIXELS ? 2 : 1;
  const [width, height] = imageSize(viewport).map((side) => oversample * side);
  const distances = new Float32Array(width * height).fill(Infinity);
  const sources = new Uint32Array(width * height);
  const sizeAt = sizing(points, view, options);
  for (let i = 0; i < count; i++) {
    const distance = recession.sign * screen[4 * i + 3];
    const side = Math.max(Math.round(oversample * sizeAt(screen[4 * i + 3])), oversample);
    const left = Math.round(oversample * screen[4 * i] - side / 2);
    const top = Math.round(oversample * screen[4 * i + 1] - side / 2);
    for (let y = Math.max(top, 0); y < Math.min(top + side, height); y++) {
      const end = y * width + Math.min(left + side, width);
      for (let at = y * width + Math.max(left, 0); at < end; at++) {
        if (distance >= distances[at]) continue;
        distances[at] = distance;
        sources[at] = points.sources[i];
      }
    }
  }
  return { ...recession, width, height, oversample, distances, sources };
}

/** Eye-dome lighting: a sample darkens by how far its neighbours stand before it, which shows shape without normals. */
function light({ width, height, oversample: reach, distances, span }: Canvas, x: number, y: number): number {
  const own = distances[y * width + x];
  const range = span === undefined ? Math.abs(own) : PARALLEL_RANGE * span;
  const behind = (column: number, row: number): number =>
    column < 0 || column >= width || row < 0 || row >= height
      ? 0
      : Math.max((own - distances[row * width + column]) / range, 0);
  const sum = behind(x - reach, y) + behind(x + reach, y) + behind(x, y - reach) + behind(x, y + reach);
  return 0.45 + 0.55 * Math.exp(-OUTLINE_STRENGTH * sum);
}

/** Paints what `upright` gave. `colors` is r, g, b for each source. */
export function paint(
  points: Points,
  colors: Uint8Array,
  view: View,
  options: PaintOptions,
): Uint8ClampedArray<ArrayBuffer> {
  const { photo, transparent } = options;
  const [width, height] = imageSize(view.viewport);
  const canvas = splat(points, view, options);
  const { oversample } = canvas;
  const data = new Uint8ClampedArray(4 * width * height);
  // For each pixel of a row: the sums of r, g and b, and the number of samples in them.
  const sums = new Float32Array(4 * width);
  for (let row = 0; row < height; row++) {
    const sky = SKY.map((top, c) => top + ((HORIZON[c] - top) * row) / height);
    sums.fill(0);
    for (let y = oversample * row; y < oversample * (row + 1); y++) {
      for (let x = 0, at = y * canvas.width; x < canvas.width; x++, at++) {
        const column = Math.floor(x / oversample);
        const shade = canvas.distances[at] === Infinity ? 0 : photo || transparent ? 1 : light(canvas, x, y);
        if (transparent && !shade) continue;
        for (let c = 0; c < 3; c++) {
          const backdrop = photo ? photo.data[4 * (row * width + column) + c] : sky[c];
          sums[4 * column + c] += shade ? shade * colors[3 * canvas.sources[at] + c] : backdrop;
        }
        sums[4 * column + 3]++;
      }
    }
    for (let from = 0, to = 4 * width * row; from < sums.length; from += 4, to += 4) {
      for (let c = 0; c < 3; c++) data[to + c] = sums[from + c] / sums[from + 3];
      data[to + 3] = (255 * sums[from + 3]) / oversample ** 2;
    }
  }
  return data;
}
