import { describe, finite, object, positive } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import type { View, Viewport } from '../core/types.js';
import { axesOf, type Basis, intoBasis, outOfBasis } from './basis.js';
import { rotation, vector, viewAngle } from './check.js';
import { composeForward } from './compose.js';
import { fitWindow } from './projection.js';
import type { Rectangle } from './types.js';
import { add, dot, length, midpoint, subtract } from './vec3.js';
import { PARALLEL, seenFrom, volume } from './volume.js';

/** A camera that circles a point. It is plain data, which JSON keeps, and no function changes it. */
export interface Orbit {
  /** A quaternion from the camera's space to the world. */
  orientation: number[];
  /** The point in the middle of the picture, about which the camera turns. */
  center: number[];
  /** Half of what the viewport's shorter side spans, at the depth of `center`. */
  halfSize: number;
  /** The full angle across the shorter side, in radians. 0 is a parallel view. */
  viewAngle: number;
  /** Holds the scene. The near and far planes touch it. */
  sphere: { center: number[]; radius: number };
}

/** The least near distance, and its least share of the far one. */
const LEAST_NEAR = 1e-4;
const LEAST_RATIO = 5e-4;

export interface FrameOrbitOptions {
  /** Opposite corners of the scene's bounding box. */
  min: ArrayLike<number>;
  max: ArrayLike<number>;
  /** Default: looking down −z. */
  orientation?: ArrayLike<number>;
  /** Default π/4. */
  viewAngle?: number;
}

/** An orbit that shows all of a box from every side, in any viewport. A single point is given a radius of 1. */
export function frameOrbit(options: FrameOrbitOptions): Orbit {
  const { orientation = [0, 0, 0, 1], viewAngle = Math.PI / 4 } = object(options, 'options');
  const [min, max] = [vector(options.min, 'min'), vector(options.max, 'max')];
  const axis = min.findIndex((value, i) => value > max[i]);
  if (axis >= 0) throw invalid(`min[${axis}] is above max[${axis}], so the box is empty`, 'min');
  const center = midpoint(min, max);
  // The margin keeps a corner that points at the eye from being rounded out of the near plane.
  const radius = 1.001 * (length(subtract(max, min)) / 2) || 1;
  const slope = slopeOf(viewAngle, 'viewAngle');
  const halfSize = Math.max(radius * Math.hypot(1, slope), (radius + LEAST_NEAR) * slope);
  const sphere = { center: [...center], radius };
  return { orientation: rotation(orientation, 'orientation'), center, halfSize, viewAngle, sphere };
}

export interface FitOrbitOptions {
  /** Packed x, y, z. Those that are not finite are ignored. */
  positions: ArrayLike<number>;
  viewport: Viewport;
  /** The share of the viewport's width or height that they span. Default 0.9. */
  fill?: number;
}

/** Pans and zooms until `positions` just fit the viewport from this side. They must lie within the orbit's sphere. */
export function fitOrbit(orbit: Orbit, options: FitOrbitOptions): Orbit {
  const { positions, viewport, fill = 0.9 } = object(options, 'options');
  const { basis, center, halfSize, slope } = openOrbit(orbit);
  if (typeof positions !== 'object' || positions?.length % 3 !== 0) {
    throw bad('positions', `is ${describe(positions)}; expected an array with 3 numbers for each point`);
  }
  const { right, top } = windowOf(positive(fill, 'fill'), viewport);
  // Each pair of the volume's sides slides in until it touches a point; so does a pair of planes across the view.
  const leans = [right * slope, top * slope, 0];
  const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
  const offset = [0, 0, 0];
  for (let at = 0; at < positions.length; at += 3) {
    for (let i = 0; i < 3; i++) offset[i] = positions[at + i] - center[i];
    const z = dot(basis[2], offset);
    for (let i = 0; i < 3 && Number.isFinite(z); i++) {
      const along = dot(basis[i], offset);
      low[i] = Math.min(low[i], along - leans[i] * z);
      high[i] = Math.max(high[i], along + leans[i] * z);
    }
  }
  if (low[2] > high[2]) return { ...orbit };
  const middle = midpoint(low, high);
  const [x, y, z] = high.map((value, i) => value - middle[i]);
  const fit = Math.max(x / right, y / top) - slope * middle[2];
  // One point has no size, and a line of them towards the eye would reach it.
  const size = Math.max(fit > 1e-9 * halfSize ? fit : halfSize, slope * (1.2 * z + 2 * LEAST_NEAR));
  return { ...orbit, center: add(center, outOfBasis(basis, middle)), halfSize: size };
}

/**
 * The orbit's `View`. Its planes touch the sphere, but the near distance stays at least 1e-4, and 5e-4 of the far one.
 * Clip w is the distance along the view, or 1 in a parallel one.
 */
export function orbitView(orbit: Orbit, viewport: Viewport): View {
  const { basis, center, halfSize, slope } = openOrbit(orbit);
  const sphere = object(orbit.sphere, 'orbit.sphere');
  const radius = positive(sphere.radius, 'orbit.sphere.radius');
  const z = dot(basis[2], subtract(vector(sphere.center, 'orbit.sphere.center'), center));
  const window = windowOf(halfSize, viewport);
  const view = intoBasis(basis, center);
  if (slope === 0)
    return composeForward({ projection: volume(window, z + radius, z - radius, PARALLEL), view, viewport });

  const eye = halfSize / slope;
  // A sphere behind the eye still leaves a volume, in which nothing lies.
  const zFar = Math.min(z - radius, eye - 2 * LEAST_NEAR);
  const zNear = Math.min(z + radius, eye - Math.max(LEAST_NEAR, LEAST_RATIO * (eye - zFar)));
  return composeForward({ projection: volume(seenFrom(window, eye), zNear, zFar, [eye, -1]), view, viewport });
}

/** A checked orbit. Its space has its origin at `center`, and the eye at z = halfSize / slope. */
export interface OpenOrbit extends Pick<Orbit, 'orientation' | 'center' | 'halfSize'> {
  basis: Basis;
  /** The tangent of half the view angle. */
  slope: number;
}

export function openOrbit(orbit: Orbit): OpenOrbit {
  const orientation = rotation(object(orbit, 'orbit').orientation, 'orbit.orientation');
  return {
    orientation,
    basis: axesOf(orientation),
    center: vector(orbit.center, 'orbit.center'),
    halfSize: positive(orbit.halfSize, 'orbit.halfSize'),
    slope: slopeOf(orbit.viewAngle, 'orbit.viewAngle'),
  };
}

export function windowOf(halfSize: number, viewport: Viewport): Rectangle {
  const { width, height } = object(viewport, 'viewport');
  return fitWindow({ halfSize, width: positive(width, 'viewport.width'), height: positive(height, 'viewport.height') });
}

function slopeOf(angle: number, field: string): number {
  return finite(angle, field) === 0 ? 0 : Math.tan(viewAngle(angle, field) / 2);
}
