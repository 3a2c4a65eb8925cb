// Each move gives a new orbit. Pointers are x, y in the viewport's pixels, as the engine's `screen` rows are.

import { finite, object, positive } from '../core/check.js';
import type { Viewport } from '../core/types.js';
import { axesOf, basisOf, outOfBasis } from './basis.js';
import { pixel, unit, vector } from './check.js';
import { type OpenOrbit, type Orbit, openOrbit, windowOf } from './orbit.js';
import { checkTurntable, type Turntable } from './orientation.js';
import { fromAxisAngle, product } from './quat.js';
import { add, dot, length, subtract } from './vec3.js';

export interface Drag {
  viewport: Viewport;
  from: ArrayLike<number>;
  to: ArrayLike<number>;
  /** The point of the world that was under the pointer, as `unproject` gives it. */
  grabbed?: ArrayLike<number>;
}

/** Slides the camera so that the grabbed point follows the pointer. By default that lies at the depth of the centre. */
export function panOrbit(orbit: Orbit, drag: Drag): Orbit {
  const open = openOrbit(orbit);
  const { from, to, grabbed } = openDrag(open, drag);
  const w = 1 - (open.slope * (grabbed?.[2] ?? 0)) / open.halfSize;
  return { ...orbit, center: moved(open, [w * (from[0] - to[0]), w * (from[1] - to[1]), 0]) };
}

export type ZoomOptions = {
  /** Above 1 magnifies. */
  factor: number;
} & (
  | {
      /** A point of the world to close in on. Default: the centre. */
      about?: ArrayLike<number>;
    }
  | { pointer: ArrayLike<number>; viewport: Viewport }
);

/** Magnifies by moving the eye, and keeps in its place on screen the point `about`, or all that is under `pointer`. */
export function zoomOrbit(orbit: Orbit, options: ZoomOptions): Orbit {
  const open = openOrbit(orbit);
  const factor = positive(object(options, 'options').factor, 'factor');
  const fixed =
    'pointer' in options
      ? onWindow(open, options.viewport, pixel(options.pointer, 'pointer'))
      : inOrbit(open, options.about ?? open.center, 'about');
  const shift = fixed.map((value) => value * (1 - 1 / factor));
  return { ...orbit, center: moved(open, shift), halfSize: open.halfSize / factor };
}

/**
 * The same picture, with the centre at the depth of `point`. Zooming then closes in on that depth and never passes it.
 * A point that is not before the eye changes nothing.
 */
export function focusOrbit(orbit: Orbit, point: ArrayLike<number>): Orbit {
  const open = openOrbit(orbit);
  const [, , z] = inOrbit(open, point, 'point');
  const halfSize = open.halfSize - open.slope * z;
  return halfSize > 0 ? { ...orbit, center: moved(open, [0, 0, z]), halfSize } : { ...orbit };
}

/**
 * Turns the scene about the centre like a trackball, so that the grabbed point follows the pointer. By default that
 * lies on a ball that fills the viewport's shorter side. Beyond the ball's rim, a drag rolls the picture.
 */
export function spinOrbit(orbit: Orbit, drag: Drag): Orbit {
  const open = openOrbit(orbit);
  const { from, to, grabbed } = openDrag(open, drag);
  const held = grabbed?.some(Boolean) ? grabbed : undefined;
  const radius = held ? length(held) : open.halfSize / Math.hypot(1, open.slope);
  // The ray through (x, y) is (x·w, y·w, z) with w = 1 − k·z, and passes nearest to the centre at `nearest`.
  const k = open.slope / open.halfSize;
  const [start, end] = [from, to].map(([x, y]) => {
    const squared = x * x + y * y;
    const stretch = 1 + squared * k * k;
    const reach = Math.sqrt(Math.max(stretch * radius * radius - squared, 0)) / stretch;
    return { x, y, nearest: (squared * k) / stretch, reach };
  });
  const side = held && held[2] < start.nearest ? -1 : 1;
  const [a, b] = [start, end].map(({ x, y, nearest, reach }) => {
    const z = nearest + side * reach;
    return unit([x * (1 - k * z), y * (1 - k * z), z], 'grabbed');
  });
  // The camera turns against the scene. The arctangent keeps a drag of a pixel, which an arccosine would round away.
  const [axis, towards] = basisOf(a, b);
  const turn = fromAxisAngle(axis, Math.atan2(dot(b, towards), dot(b, a)));
  return { ...orbit, orientation: product(open.orientation, turn) };
}

/**
 * Moves the eye around the world's up axis by `azimuth`, and up by `elevation`, stopping at the poles, so that a level
 * horizon stays level. The point `about`, by default the centre, keeps its place on screen.
 */
export function turnOrbit(orbit: Orbit, options: Turntable & { about?: ArrayLike<number> }): Orbit {
  const open = openOrbit(orbit);
  const { azimuth, elevation, up } = checkTurntable(options);
  const pole = up === 'y' ? [0, 1, 0] : [0, 0, 1];
  const now = Math.atan2(dot(open.basis[2], pole), dot(open.basis[1], pole));
  // A camera that was spun past a pole may come back, and does not jump.
  const next = Math.max(Math.min(-Math.PI / 2, now), Math.min(now + elevation, Math.max(Math.PI / 2, now)));
  const raised = product(open.orientation, fromAxisAngle([1, 0, 0], now - next));
  const orientation = product(fromAxisAngle(pole, azimuth), raised);
  const pivot = inOrbit(open, options.about ?? open.center, 'about');
  const center = subtract(moved(open, pivot), outOfBasis(axesOf(orientation), pivot));
  return { ...orbit, orientation, center };
}

function openDrag(open: OpenOrbit, drag: Drag): { from: number[]; to: number[]; grabbed: number[] | undefined } {
  const { viewport, from, to, grabbed } = object(drag, 'drag');
  return {
    from: onWindow(open, viewport, pixel(from, 'from')),
    to: onWindow(open, viewport, pixel(to, 'to')),
    grabbed: grabbed === undefined ? undefined : inOrbit(open, grabbed, 'grabbed'),
  };
}

/** The point under a pixel at the depth of the centre, in the orbit's space. */
function onWindow({ halfSize }: OpenOrbit, viewport: Viewport, [pixelX, pixelY]: number[]): number[] {
  const { right, top } = windowOf(halfSize, viewport);
  const { x = 0, y = 0, width, height, origin } = viewport;
  const across = (2 * (pixelX - finite(x, 'viewport.x'))) / width - 1;
  const along = (2 * (pixelY - finite(y, 'viewport.y'))) / height - 1;
  return [right * across, top * (origin === 'bottom-left' ? along : -along), 0];
}

function inOrbit({ basis, center }: OpenOrbit, point: ArrayLike<number>, field: string): number[] {
  const offset = subtract(vector(point, field), center);
  return basis.map((axis) => dot(axis, offset));
}

function moved({ basis, center }: OpenOrbit, shift: number[]): number[] {
  return add(center, outOfBasis(basis, shift));
}
