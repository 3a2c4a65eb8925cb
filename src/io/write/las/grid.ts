// LAS stores a coordinate as a 32-bit number of steps from an offset. This chooses the step and the offset.
import { finite } from '../../../core/check.js';
import { bad } from '../../../core/errors.js';
import type { LasMetadata } from '../../geometry/las/metadata.js';
import type { Grid } from './header.js';

/** Short of 2³¹ by enough for a round offset. */
const MOST_STEPS = 2.14e9;
/** No coarser step is chosen unasked: a millimetre, in metres. */
const COARSEST = 1e-3;
/** A coordinate within this share of a step from a grid is on it, but for the rounding of float64. */
const ON_GRID = 1e-3;

const power = (exponent: number): number => Number(`1e${exponent}`);

export function checkStep(step: number | undefined): void {
  if (step !== undefined && finite(step, 'step') <= 0) throw bad('step', `is ${step}; expected more than 0`);
}

function byAxis(choose: (axis: number) => [scale: number, offset: number]): Grid {
  const axes = [0, 1, 2].map(choose);
  return { scale: axes.map(([scale]) => scale), offset: axes.map(([, offset]) => offset) };
}

/** A round offset near the middle, a whole number of steps from `origin`. */
function middle(low: number, high: number, step: number, origin = 0): number {
  return origin + Math.round(((low + high) / 2 - origin) / (step * 1e6)) * (step * 1e6);
}

/** The finest power of ten that spans the bounds, or else the `given` step. */
export function gridForBounds(min: number[], max: number[], given?: number): Grid {
  return byAxis((axis) => {
    const [low, high] = min[axis] <= max[axis] ? [min[axis], max[axis]] : [0, 0];
    const needed = (high - low) / 2 / MOST_STEPS;
    // Float64 itself tells no finer steps apart.
    const least = Math.max(needed, 1e-14 * Math.max(-low, high)) || COARSEST;
    const finest = power(Math.ceil(Math.log10(least)));
    const step = given ?? Math.min(finest, COARSEST);
    if (step < needed) {
      const problem = `${'xyz'[axis]} runs from ${low} to ${high}, more than LAS holds in steps of ${step}`;
      throw bad('step', `must be ${finest} or more, since ${problem}; give that to round the points, or write PLY`);
    }
    return [step, middle(low, high, step)];
  });
}

/** A grid that has every point of these files' grids: their own if they share one. A `given` step may round. */
export function gridForFiles(files: readonly LasMetadata[], given?: number): Grid {
  const min = [0, 1, 2].map((axis) => files.reduce((low, file) => Math.min(low, file.min[axis]), Infinity));
  const max = [0, 1, 2].map((axis) => files.reduce((high, file) => Math.max(high, file.max[axis]), -Infinity));
  if (given !== undefined) return gridForBounds(min, max, given);
  return byAxis((axis) => {
    const [scale, origin] = [files[0].scale[axis], files[0].offset[axis]];
    const other = files.find((file) => file.scale[axis] !== scale || file.offset[axis] !== origin);
    if (!other) return [scale, origin];
    const finest = files.reduce((least, file) => Math.min(least, Math.abs(file.scale[axis]) || least), Infinity);
    const reach = (offset: number): number => Math.max(max[axis] - offset, offset - min[axis]);
    for (const step of [1, 2, 4, 5, 10, 100, 1000, 10000].map((parts) => finest / parts)) {
      const isWhole = (length: number, within: number): boolean =>
        Math.abs(length / step - Math.round(length / step)) <= within;
      if (!files.every((file) => isWhole(file.scale[axis], 1e-10) && isWhole(file.offset[axis] - origin, ON_GRID))) {
        continue;
      }
      const offset = [origin, middle(min[axis], max[axis], step, origin)].find((at) => reach(at) / step < 2 ** 31 - 1);
      if (offset !== undefined) return [step, offset];
    }
    const grids = [files[0], other].map((file) => `${file.name} (${file.scale[axis]} from ${file.offset[axis]})`);
    const problem = `no one scale and offset hold ${'xyz'[axis]} exactly for ${grids.join(' and ')}`;
    throw bad('step', `is needed, since ${problem}; give one to round the points, or write PLY`);
  });
}

/** Writes a coordinate of the record that starts at `at`. */
export function putCoordinate(view: DataView, at: number, axis: number, value: number, { scale, offset }: Grid): void {
  const steps = Math.round((value - offset[axis]) / scale[axis]);
  if ((steps | 0) !== steps) {
    const grid = `steps of ${scale[axis]} from ${offset[axis]}`;
    throw bad('step', `cannot hold a point whose ${'xyz'[axis]} is ${value}, in ${grid}; give a greater one`);
  }
  view.setInt32(at + 4 * axis, steps, true);
}
