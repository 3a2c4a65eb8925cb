// One float64 loop that shares nothing with any contestant.
import type { Lens, Points, Transformed, View } from '../src/core/types.js';

export const PIXELS = 0.01;
/** For depth, and as a share of w for w and for the band beside a plane where either verdict is right. */
export const RELATIVE = 1e-5;

/** Distorts a pixel in place, by OpenCV's formula for five coefficients. The lens must never turn back. */
function distort({ coefficients: k, fx, fy, cx, cy }: Lens, pixel: Float64Array): void {
  const x = (pixel[0] - cx) / fx;
  const y = (pixel[1] - cy) / fy;
  const r2 = x * x + y * y;
  const radial = 1 + k[0] * r2 + k[1] * r2 * r2 + k[4] * r2 * r2 * r2;
  pixel[0] = cx + fx * (x * radial + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x));
  pixel[1] = cy + fy * (y * radial + k[2] * (r2 + 2 * y * y) + 2 * k[3] * x * y);
}

/** Calls `row` for each vertex that may be visible; `sure` is false beside a plane. */
export function forEachVisible(
  positions: Float32Array,
  view: View,
  row: (source: number, sure: boolean, x: number, y: number, depth: number, w: number) => void,
): void {
  const m = Float64Array.from(view.matrix);
  const { width, height } = view.viewport;
  const { first, count } = view.range ?? { first: 0, count: positions.length / 3 };
  const { lens } = view;
  const pixel = new Float64Array(2);
  for (let i = first; i < first + count; i++) {
    const px = positions[3 * i];
    const py = positions[3 * i + 1];
    const pz = positions[3 * i + 2];
    let x = m[0] * px + m[4] * py + m[8] * pz + m[12];
    let y = m[1] * px + m[5] * py + m[9] * pz + m[13];
    const z = m[2] * px + m[6] * py + m[10] * pz + m[14];
    const w = m[3] * px + m[7] * py + m[11] * pz + m[15];
    if (lens) {
      pixel[0] = ((1 + x / w) * width) / 2;
      pixel[1] = ((1 - y / w) * height) / 2;
      distort(lens, pixel);
      x = ((2 * pixel[0]) / width - 1) * w;
      y = (1 - (2 * pixel[1]) / height) * w;
    }
    const band = RELATIVE * w;
    if (!(+(Math.abs(x) <= w + band) & +(Math.abs(y) <= w + band) & +(z >= -band) & +(z <= w + band))) continue;
    const sure = Math.abs(x) < w - band && Math.abs(y) < w - band && z > band && z < w - band;
    row(i, sure, ((1 + x / w) * width) / 2, ((1 - y / w) * height) / 2, z / w, w);
  }
}

export function countVisible(positions: Float32Array, view: View): number {
  let count = 0;
  forEachVisible(positions, view, () => count++);
  return count;
}

/**
 * Throws unless `result` holds the visible points, in order and within 0.01 px; gives their number.
 * It then spoils the result, so that a call which reuses the memory cannot pass by leaving it alone.
 */
export function checkPoints(positions: Float32Array, view: View, { count, sources, screen }: Points): number {
  let row = 0;
  forEachVisible(positions, view, (source, sure, x, y, depth, w) => {
    if (row >= count || sources[row] !== source) {
      if (sure) throw new Error(`point ${source} is visible, but is not in row ${row} of the result`);
      return;
    }
    const at = 4 * row++;
    const placed = Math.abs(screen[at] - x) <= PIXELS && Math.abs(screen[at + 1] - y) <= PIXELS;
    if (placed && Math.abs(screen[at + 2] - depth) <= RELATIVE && Math.abs(screen[at + 3] - w) <= RELATIVE * w) return;
    throw new Error(`point ${source} is at ${screen.subarray(at, at + 4)}; expected ${[x, y, depth, w]}`);
  });
  if (row !== count) throw new Error(`the result has ${count} points; expected ${row}`);
  sources.fill(0xffffffff, 0, count);
  screen.fill(Number.NaN, 0, 4 * count);
  return count;
}

/** Throws unless just the visible points have the outcode 0, and their rows are right. Gives their number. */
export function checkTransformed(positions: Float32Array, view: View, result: Transformed): number {
  const { count, outcodes, positions: rows } = result;
  if (3 * count !== positions.length) throw new Error(`the result has ${count} rows; expected ${positions.length / 3}`);
  const kept: Points = { count: 0, sources: new Uint32Array(count), screen: new Float32Array(4 * count) };
  for (let i = 0; i < count; i++) {
    if (outcodes[i] !== 0) continue;
    for (let k = 0; k < 4; k++) kept.screen[4 * kept.count + k] = rows[4 * i + k];
    kept.sources[kept.count++] = i;
  }
  return checkPoints(positions, view, kept);
}

/** Throws unless `copy` starts with `original`. */
export function checkCopy(original: Float32Array, copy: Float32Array): void {
  for (let i = 0; i < original.length; i++) {
    if (copy[i] !== original[i]) throw new Error(`element ${i} of the copy is ${copy[i]}; expected ${original[i]}`);
  }
}
