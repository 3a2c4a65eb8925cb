// The classical views, as quaternions from the camera's space to the world: for `frameOrbit` and `lookFrom`.

import { finite, object, oneOf, positive } from '../core/check.js';
import { bad } from '../core/errors.js';
import { vector } from './check.js';
import { fromTurns } from './quat.js';
import type { UpAxis } from './types.js';

/** Radians, each 0 by default. */
export interface Turntable {
  /** Counter-clockwise about the up axis, as seen from above: the eye moves to its right. */
  azimuth?: number;
  /** The eye rises. */
  elevation?: number;
  /** Default `'y'`. */
  up?: UpAxis;
}

export function checkTurntable(options: Turntable): Required<Turntable> {
  const { azimuth = 0, elevation = 0, up } = object(options, 'options');
  return {
    azimuth: finite(azimuth, 'azimuth'),
    elevation: finite(elevation, 'elevation'),
    up: oneOf(up, 'up', ['y', 'z']),
  };
}

/** An upright camera, moved from the front by `azimuth` and from the horizon by `elevation`. */
export function turntableOrientation(options: Turntable): Float64Array {
  const { azimuth, elevation, up } = checkTurntable(options);
  if (up === 'y') return Float64Array.from(fromTurns([azimuth, -elevation], 'yx'));
  return Float64Array.from(fromTurns([azimuth, Math.PI / 2 - elevation], 'zx'));
}

/** Azimuth and elevation in quarter turns. */
const SIDES = { front: [0, 0], right: [1, 0], back: [2, 0], left: [-1, 0], top: [0, 1], bottom: [0, -1] } as const;

/** A camera that looks squarely at one side of the scene. From the top and the bottom, x runs to the right. */
export function sideOrientation(options: { side: keyof typeof SIDES; up?: UpAxis }): Float64Array {
  const { side, up } = object(options, 'options');
  const [across, over] = SIDES[oneOf(side, 'side', Object.keys(SIDES) as (keyof typeof SIDES)[])];
  return turntableOrientation({ azimuth: (across * Math.PI) / 2, elevation: (over * Math.PI) / 2, up });
}

/**
 * An upright camera above the front right, in whose parallel view the x, y and z axes have lengths in the given
 * `ratios`. Three equal ones, the default, are isometric; two are dimetric; none, trimetric.
 */
export function axonometricOrientation(options: { ratios?: ArrayLike<number>; up?: UpAxis } = {}): Float64Array {
  const { ratios = [1, 1, 1], up } = object(options, 'options');
  const squares = vector(ratios, 'ratios').map((ratio, i) => positive(ratio, `ratios[${i}]`) ** 2);
  const total = squares[0] + squares[1] + squares[2];
  // An axis is shortened to the sine of its angle with the view, and the three squared sines add up to 2.
  const cosines = squares.map((square) => 1 - (2 * square) / total);
  if (cosines.some((squared) => squared < -1e-15)) {
    throw bad('ratios', 'fit no view: the square of one is more than the squares of the others together');
  }
  const [x, y, z] = cosines.map((squared) => Math.sqrt(Math.max(squared, 0)));
  const [front, height] = up === 'z' ? [y, z] : [z, y];
  return turntableOrientation({ azimuth: Math.atan2(x, front), elevation: Math.asin(height), up });
}
