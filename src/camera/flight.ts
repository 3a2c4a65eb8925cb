// Flight simulation: X is forward, Y right and Z down. The screen is the plane X = 0.

import { finite, object, positive } from '../core/check.js';
import { invalid } from '../core/errors.js';
import type { View } from '../core/types.js';
import { above, vector } from './check.js';
import { fromYawPitchRoll } from './euler.js';
import { fromRotation, multiply, scaling, translation } from './mat4.js';
import { eyePair, type RigOptions } from './screens.js';
import type { Rectangle, YawPitchRoll } from './types.js';
import { type Divisor, PARALLEL, seenFrom, volume } from './volume.js';

export interface FlightDepth {
  /** From the eye to the screen. Infinity is the orthographic limit. */
  screenDistance: number;
  /** The X of the near plane, which is negative between the eye and the screen. */
  near: number;
  /** The X of the far plane. It may be Infinity if `screenDistance` is not. */
  far: number;
}

/** `left` < `right` are the screen's edges in Y, and `top` < `bottom` in Z. */
export interface FlightOptions extends FlightDepth, Rectangle {
  /** The eye's Y, negative for the left eye. Default 0. */
  eyeOffset?: number;
  /** Divides the screen's edges, and leaves depth alone. Default 1. */
  zoom?: number;
}

/** The projection for an eye at (−screenDistance, eyeOffset, 0). Clip w is the distance ahead of it, or 1 in the limit. */
export function flightProjection(options: FlightOptions): Float64Array {
  const {
    screenDistance: d,
    left,
    right,
    top,
    bottom,
    near,
    far,
    eyeOffset = 0,
    zoom = 1,
  } = object(options, 'options');
  const parallel = d === Infinity;
  above(finite(left, 'left'), finite(right, 'right'), 'left', 'right');
  above(finite(top, 'top'), finite(bottom, 'bottom'), 'top', 'bottom');
  above(finite(near, 'near'), parallel ? finite(far, 'far') : far, 'near', 'far');
  if (!parallel) above(-positive(d, 'screenDistance'), near, "the eye's X", 'near');
  const window = seenFrom({ left, right, bottom, top }, positive(zoom, 'zoom') * (parallel ? 1 : d));
  const w: Divisor = parallel ? PARALLEL : [d, 1];
  const m = volume(window, near, far, w, -finite(eyeOffset, 'eyeOffset') / d);
  // The volume's x, y and z are Y, Z and X.
  return Float64Array.of(...m.subarray(8, 12), ...m.subarray(0, 8), ...m.subarray(12));
}

export interface FlightStereoOptions extends Omit<FlightOptions, 'eyeOffset'>, RigOptions {
  /** The distance between the eyes. */
  separation: number;
}

/** The left and the right eye's views. `splitScreen` sets them side by side. */
export function flightStereoViews(options: FlightStereoOptions): [left: View, right: View] {
  return eyePair(options, (eyeOffset) => flightProjection({ ...options, eyeOffset }));
}

/** Given two of the three, finds the one that puts the screen at the middle of the depth range. */
export function balanceFlightDepth(known: Partial<FlightDepth>): FlightDepth {
  const names = ['screenDistance', 'near', 'far'] as const;
  const given = names.filter((name) => object(known, 'options')[name] !== undefined);
  if (given.length !== 2)
    throw invalid(`expected two of screenDistance, near and far; ${given.length} were given`, 'options');
  // The balance is 2/d + 1/N + 1/F = 0, a form that holds at infinity too.
  let sum = 0;
  for (const name of given) {
    if (known[name] !== Infinity) sum += (name === 'screenDistance' ? 2 : 1) / finite(known[name], name);
  }
  const solved = 1 / (0 - sum);
  const { screenDistance = 2 * solved, near = solved, far = solved } = known;
  if (screenDistance > 0 && near < 0 && far > 0) return { screenDistance, near, far };
  const values = given.map((name) => `${name} ${known[name]}`).join(' and ');
  throw invalid(`${values} cannot be balanced; expected −screenDistance/2 ≤ near < 0 and far ≥ −near`, given[1]);
}

/** An aircraft's attitude, Rz(yaw)·Ry(pitch)·Rx(roll): nose right, nose up, right wing down. */
export function flightAttitude(angles: YawPitchRoll): Float64Array {
  return fromRotation(fromYawPitchRoll(angles, 'zyx'));
}

/** S(magnification)·T(−point): brings `point` to the screen's origin, and magnifies about it. */
export function pointOfInterest(options: { point: ArrayLike<number>; magnification?: number }): Float64Array {
  const { point, magnification = 1 } = object(options, 'options');
  const back = vector(point, 'point').map((value) => -value);
  const scale = positive(magnification, 'magnification');
  return multiply(scaling([scale, scale, scale]), translation(back));
}
