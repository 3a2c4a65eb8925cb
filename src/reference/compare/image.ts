// Rounding may move a point to the next pixel or swap two that are nearly as deep, so an image is judged twice:
// each pixel by the point that it holds, and each point by the pixels that it surely covers.
import { nearIsHigh } from '../../core/depth.js';
import { EMPTY } from '../../core/image.js';
import { Outcode } from '../../core/outcode.js';
import type { DepthImage } from '../../core/types.js';
import { positionOf } from '../vertex.js';
import { At } from './error-bound.js';
import { quotientError, ROUNDING } from './error-bound-units.js';
import { fail } from './report.js';
import { compareLimits, compareRow, locate, type Trial } from './vertices.js';

/** One image being compared. */
interface ImageTrial extends Trial {
  image: DepthImage;
  /** The greatest key that each pixel's point may have had. The greatest key wins. */
  keys: Float64Array;
}

/** Which side of the error bound to take. */
const Doubt = { against: -1, none: 0, granted: 1 } as const;

export function compareImage(base: Trial, image: DepthImage): void {
  const { view } = base;
  const { width, height } = image;
  const trial = { ...base, image, keys: new Float64Array(width * height).fill(Infinity) };
  const row = new Float32Array(4);
  for (let pixel = 0; pixel < width * height; pixel++) comparePixel(trial, pixel, row);
  // Under a budget, any point may have been left out.
  if (view.count > base.budget) return;
  for (let source = view.first; source < view.first + view.count; source++) comparePoint(trial, source);
}

function nameOf({ image }: ImageTrial, pixel: number): string {
  return `pixel (${pixel % image.width}, ${Math.floor(pixel / image.width)})`;
}

function comparePixel(trial: ImageTrial, pixel: number, row: Float32Array): void {
  const { view, bound, report, image } = trial;
  const held = image.sources[pixel];
  row[At.z] = image.depth[pixel];
  row[At.w] = image.w[pixel];
  if (held === EMPTY) {
    if (row[At.z] === Infinity && row[At.w] === Infinity) return;
    fail(report, `${nameOf(trial, pixel)} is empty, but has depth ${row[At.z]} and w ${row[At.w]}; expected Infinity`);
    return;
  }
  const name = nameOf(trial, pixel);
  const source = held - trial.firstSource;
  if (source < view.first || source >= view.first + view.count) {
    fail(report, `${name} holds vertex ${held}, which the view does not cover`);
    return;
  }
  locate(trial, source);
  if ((bound.outcode & ~bound.undecided) !== 0) {
    fail(report, `${name} holds vertex ${held}, whose outcode is ${bound.outcode}`);
    return;
  }
  if (bound.undecided & Outcode.notFinite) return;

  const { failures } = report;
  const label = `${held}, in ${name},`;
  compareRow(trial, label, row, 0, 0, At.z);
  if (report.failures === failures) compareLimits(trial, label, row, 0, At.z);
  if (!covers(trial, pixel, Doubt.granted)) {
    fail(report, `${name} holds vertex ${held}, which is at (${bound.expected[At.x]}, ${bound.expected[At.y]})`);
  } else if (bound.outcode !== 0 || !covers(trial, pixel, Doubt.none)) report.borderline++;
  trial.keys[pixel] = keyOf(trial, Doubt.granted);
}

function comparePoint(trial: ImageTrial, source: number): void {
  const { bound, report, image, keys, firstSource } = trial;
  locate(trial, source);
  report.checked++;
  if ((bound.outcode | bound.undecided) !== 0) return;
  bound.place();
  const key = keyOf(trial, Doubt.against);
  const [left, right] = spanOf(trial, At.x, Doubt.against);
  const [top, bottom] = spanOf(trial, At.y, Doubt.against);
  const own = firstSource + source;
  for (let y = top; y <= bottom; y++) {
    for (let pixel = y * image.width + left; pixel <= y * image.width + right; pixel++) {
      const held = image.sources[pixel];
      if (held === EMPTY) fail(report, `${nameOf(trial, pixel)} is empty, but vertex ${own} covers it`);
      else if (key > keys[pixel]) {
        fail(report, `${nameOf(trial, pixel)} holds vertex ${held}, but vertex ${own} hides it`);
      } else if (own < held && coincide(trial, source, held - firstSource)) {
        fail(report, `${nameOf(trial, pixel)} holds vertex ${held}, but vertex ${own} ties with it and comes first`);
      }
    }
  }
}

/** Equal positions round alike, so theirs is the one tie that is sure. */
function coincide({ stream }: Trial, a: number, b: number): boolean {
  const other = positionOf(stream, b);
  return positionOf(stream, a).every((value, axis) => value === other[axis]);
}

/** What the vertex last located contests a pixel with: z / w or (w − z) / w. */
function keyOf({ view, bound: { depth, depthError }, keep }: ImageTrial, doubt: number): number {
  if (depth[2] <= depthError[2]) return doubt * Infinity;
  const above = nearIsHigh(view, keep) ? 0 : 1;
  const key = depth[above] / depth[2];
  return Math.abs(key) + doubt * quotientError(key, depthError[above], depth[2], depthError[2]);
}

/** The first and last column, or row, that the vertex last placed covers. */
function spanOf({ view, bound, image, pointSize }: ImageTrial, axis: number, doubt: number): [number, number] {
  const size = axis === At.x ? image.width : image.height;
  if (bound.tolerance[axis] === Infinity) return doubt === Doubt.granted ? [0, size - 1] : [0, -1];
  const origin = axis === At.x ? view.x : view.y;
  const at = bound.expected[axis] - origin;
  // A kernel rounds the viewport's origin, and subtracts first that and then half the point.
  const slack = doubt * (bound.tolerance[axis] + ROUNDING * (Math.abs(origin) + 2 * size + pointSize));
  const firstAt = (centre: number): number =>
    Math.floor(Math.min(Math.max(centre, 0), size - 0.5) - (pointSize - 1) / 2);
  return [Math.max(firstAt(at - slack), 0), Math.min(firstAt(at + slack) + pointSize, size) - 1];
}

function covers(trial: ImageTrial, pixel: number, doubt: number): boolean {
  const { width } = trial.image;
  const [left, right] = spanOf(trial, At.x, doubt);
  const [top, bottom] = spanOf(trial, At.y, doubt);
  return pixel % width >= left && pixel % width <= right && pixel >= top * width && pixel < (bottom + 1) * width;
}
