// Points as squares, lit by eye-dome lighting (Boucheny, 2009).
import { imageSize } from '../core/image.js';
import type { Points, View, Viewport } from '../core/types.js';
import type { Photo } from '../io/index.js';
import { sortedSample } from './sample.js';
import { type Recession, recessionOf } from './upright.js';

export interface PaintOptions {
  /** Shows behind the points, which are then small and unlit. It has the viewport's size, or that `fullSize`. */
  photo?: Photo;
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

/** Rows of pixels that are painted at a time, so that their samples stay in the cache. */
const BAND = 32;
/** The distance of an empty sample: the greatest float32, since differences from Infinity would not cancel. */
const NOTHING = (2 - 2 ** -23) * 2 ** 127;

/** A band of samples, with a margin of one pixel all round for the lighting to look at. */
interface Canvas extends Recession {
  /** The picture's size in samples. */
  width: number;
  height: number;
  /** Samples along a pixel's side. */
  oversample: number;
  /** From one row of samples to the next. */
  pitch: number;
  /** For each sample, the nearest point's distance times `sign`, and its source. */
  distances: Float32Array;
  sources: Uint32Array;
}

/** The points as squares of samples. */
interface Squares {
  /** Left, top and side of each. */
  boxes: Int32Array;
  /** For each band, the rows of the points from and before which lie all that touch it. */
  starts: Uint32Array;
  ends: Uint32Array;
}

/** The mean distance between points on screen, in pixels. It holds for a cloud thinned to one point a pixel too. */
function meanGap({ count, screen }: Points, viewport: Viewport): number {
  const cell = 16;
  const [columns, rows] = imageSize(viewport).map((side) => Math.floor(side / cell) + 1);
  const taken = new Uint8Array(cell * cell * columns * rows);
  const takenInCell = new Float64Array(columns * rows);
  for (let i = 0; i < count; i++) {
    const x = screen[4 * i] | 0;
    const y = screen[4 * i + 1] | 0;
    const pixel = y * cell * columns + x;
    takenInCell[((y / cell) | 0) * columns + ((x / cell) | 0)] += 1 - taken[pixel];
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

function squaresOf(
  { count, screen }: Points,
  { height, oversample }: Canvas,
  sizeAt: (distance: number) => number,
): Squares {
  const rows = BAND * oversample;
  const bands = Math.ceil(height / rows);
  const boxes = new Int32Array(3 * count);
  const starts = new Uint32Array(bands).fill(count);
  const ends = new Uint32Array(bands);
  for (let i = 0; i < count; i++) {
    // Math.round would branch.
    const side = Math.max(Math.floor(oversample * sizeAt(screen[4 * i + 3]) + 0.5) | 0, oversample);
    const top = Math.floor(oversample * screen[4 * i + 1] - side / 2 + 0.5) | 0;
    boxes[3 * i] = Math.floor(oversample * screen[4 * i] - side / 2 + 0.5);
    boxes[3 * i + 1] = top;
    boxes[3 * i + 2] = side;
    for (
      let band = (Math.max(top - oversample, 0) / rows) | 0;
      band < bands && band * rows < top + side + oversample;
      band++
    ) {
      if (ends[band] === 0) starts[band] = i;
      ends[band] = i + 1;
    }
  }
  return { boxes, starts, ends };
}

function splat(canvas: Canvas, points: Points, { boxes, starts, ends }: Squares, band: number): void {
  const { width, height, oversample, pitch, distances, sources, sign } = canvas;
  const origin = (band * BAND - 1) * oversample;
  const first = Math.max(origin, 0);
  const last = Math.min(origin + (BAND + 2) * oversample, height);
  distances.fill(NOTHING);
  for (let i = starts[band], stop = ends[band]; i < stop; i++) {
    const distance = sign * points.screen[4 * i + 3];
    const source = points.sources[i];
    const side = boxes[3 * i + 2];
    const left = Math.max(boxes[3 * i], 0);
    const across = Math.min(boxes[3 * i] + side, width) - left;
    const bottom = Math.min(boxes[3 * i + 1] + side, last);
    for (let y = Math.max(boxes[3 * i + 1], first); y < bottom; y++) {
      for (let at = (y - origin) * pitch + oversample + left, end = at + across; at < end; at++) {
        if (distance >= distances[at]) continue;
        distances[at] = distance;
        sources[at] = source;
      }
    }
  }
}

/** exp(−x) at each step up to where it no longer shows. A short series spans a step, to 11 digits. */
const STEPS = 64;
const DECAY = /* @__PURE__ */ new Float64Array(32 * STEPS).map((_, i) => Math.exp(-i / STEPS));

/** Eye-dome lighting: a sample darkens by how far its neighbours stand before it, which shows shape without normals. */
function light(distances: Float32Array, at: number, across: number, down: number, range: number): number {
  const own = distances[at];
  const a = own - distances[at - across];
  const b = own - distances[at + across];
  const c = own - distances[at - down];
  const d = own - distances[at + down];
  // x + |x| is twice the positive part, with no branch to mispredict.
  const twice = a + Math.abs(a) + (b + Math.abs(b)) + (c + Math.abs(c)) + (d + Math.abs(d));
  const x = ((OUTLINE_STRENGTH / 2) * twice) / (range || Math.abs(own));
  if (!(x < 32)) return 0.45;
  const step = (x * STEPS) | 0;
  const rest = x - step / STEPS;
  return 0.45 + 0.55 * DECAY[step] * (1 - rest * (1 - rest * (1 / 2 - rest * (1 / 6 - rest * (1 / 24)))));
}

/** Turns a row of the band's samples into pixels. On entry `data` holds the backdrop, which may be clear. */
function resolveRow(
  canvas: Canvas,
  row: number,
  colors: Uint8Array,
  lit: boolean,
  clear: boolean,
  data: Uint8ClampedArray,
  sky: number[] | undefined,
): void {
  const { oversample, pitch, distances, sources, span } = canvas;
  const range = PARALLEL_RANGE * (span ?? 0);
  const down = oversample * pitch;
  const samples = oversample * oversample;
  for (let to = 0, corner = (row + 1) * down + oversample; to < data.length; to += 4, corner += oversample) {
    const far = corner + down - pitch;
    const topIsEmpty = distances[corner] === NOTHING && distances[corner + oversample - 1] === NOTHING;
    if (topIsEmpty && distances[far] === NOTHING && distances[far + oversample - 1] === NOTHING) continue;
    let r = 0;
    let g = 0;
    let b = 0;
    let covered = 0;
    for (let sample = 0; sample < samples; sample++) {
      const at = corner + (sample >> 1) * pitch + (sample & 1);
      if (distances[at] !== NOTHING) {
        const shade = lit ? light(distances, at, oversample, down, range) : 1;
        const color = 3 * sources[at];
        r = Math.fround(r + shade * colors[color]);
        g = Math.fround(g + shade * colors[color + 1]);
        b = Math.fround(b + shade * colors[color + 2]);
      } else if (clear) {
        continue;
      } else {
        r = Math.fround(r + (sky ? sky[0] : data[to]));
        g = Math.fround(g + (sky ? sky[1] : data[to + 1]));
        b = Math.fround(b + (sky ? sky[2] : data[to + 2]));
      }
      covered++;
    }
    data[to] = r / covered;
    data[to + 1] = g / covered;
    data[to + 2] = b / covered;
    if (clear) data[to + 3] = (255 * covered) / samples;
  }
}

/** The backdrop's r, g, b in a row. */
export function skyAt(row: number, height: number): number[] {
  return SKY.map((top, c) => top + ((HORIZON[c] - top) * row) / height);
}

/** Paints what `upright` gave. `colors` is r, g, b for each source. It is quickest with the points in order of rows. */
export function paint(
  points: Points,
  colors: Uint8Array,
  view: View,
  options: PaintOptions,
): Uint8ClampedArray<ArrayBuffer> {
  const { photo, transparent = false } = options;
  const { viewport } = view;
  const [width, height] = imageSize(viewport);
  const oversample = viewport.width * viewport.height <= SMOOTHED_PIXELS ? 2 : 1;
  const pitch = (width + 2) * oversample;
  const samples = pitch * (Math.min(BAND, height) + 2) * oversample;
  const canvas: Canvas = {
    ...recessionOf(view),
    width: oversample * width,
    height: oversample * height,
    oversample,
    pitch,
    distances: new Float32Array(samples),
    sources: new Uint32Array(samples),
  };
  const squares = squaresOf(points, canvas, sizing(points, view, options));
  const data = new Uint8ClampedArray(4 * width * height);
  if (photo) {
    data.set(photo.data);
    for (let at = 3; at < data.length; at += 4) data[at] = 255;
  }
  const lit = !photo && !transparent;
  for (let row = 0; row < height; row++) {
    const band = Math.floor(row / BAND);
    const line = data.subarray(4 * width * row, 4 * width * (row + 1));
    const sky = lit ? skyAt(row, height) : undefined;
    if (sky) {
      line.set([...sky, 255]);
      for (let done = 4; done < line.length; done *= 2) line.copyWithin(done, 0, done);
    }
    if (squares.ends[band] === 0) continue;
    if (row % BAND === 0) splat(canvas, points, squares, band);
    resolveRow(canvas, row % BAND, colors, lit, transparent, line, sky);
  }
  return data;
}
