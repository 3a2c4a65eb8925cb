// The OpenGL family. The camera looks down −z, and depth runs from 0 at the near plane to 1 at the far one.
import { finite, object, positive } from '../core/check.js';
import { apart, distances, matrix, rectangle, viewAngle } from './check.js';
import type { NearFar, Rectangle } from './types.js';
import { centred, DOWN_MINUS_Z, PARALLEL, seenFrom, volume } from './volume.js';

/** A perspective projection through a rectangle of the near plane. `far` may be Infinity. */
export function frustum(options: Rectangle & NearFar): Float64Array {
  const { near, far } = object(options, 'options');
  distances(near, far);
  return volume(seenFrom(rectangle(options), near), -near, -far, DOWN_MINUS_Z);
}

export interface PerspectiveOptions extends NearFar {
  /** The full vertical angle of view, in radians. */
  fovY: number;
  /** Width over height. */
  aspect: number;
}

/** A symmetric perspective projection. `far` may be Infinity. */
export function perspective(options: PerspectiveOptions): Float64Array {
  const { fovY, aspect, near, far } = object(options, 'options');
  const slope = Math.tan(viewAngle(fovY, 'fovY') / 2);
  distances(near, far);
  return volume(centred(slope * positive(aspect, 'aspect'), slope), -near, -far, DOWN_MINUS_Z);
}

/** A parallel projection of a box. `near` and `far` are any two finite distances along −z. */
export function orthographic(options: Rectangle & NearFar): Float64Array {
  return oblique({ ...object(options, 'options'), angle: 0, depthScale: 0 });
}

export interface ObliqueOptions extends Rectangle, NearFar {
  /** Where receding lines point on screen, counter-clockwise from +x. Default π/4. */
  angle?: number;
  /** Their length on screen: 1, the default, is cavalier, and 0.5 is cabinet. */
  depthScale?: number;
}

/** A parallel projection that keeps the plane z = 0 true, and shifts the rest in proportion to its depth, −z. */
export function oblique(options: ObliqueOptions): Float64Array {
  const { near, far, angle = Math.PI / 4, depthScale = 1 } = object(options, 'options');
  apart(near, far, 'near', 'far');
  const [k, theta] = [finite(depthScale, 'depthScale'), finite(angle, 'angle')];
  return volume(rectangle(options), -near, -far, PARALLEL, k * Math.cos(theta), k * Math.sin(theta));
}

/** The resize rule: a centred window of the viewport's shape, whose shorter side spans ±`halfSize`. */
export function fitWindow(options: { halfSize: number; width: number; height: number }): Rectangle {
  const { halfSize, width, height } = object(options, 'options');
  const shorter = Math.min(positive(width, 'width'), positive(height, 'height'));
  return centred(positive(halfSize, 'halfSize') * (width / shorter), halfSize * (height / shorter));
}

/** A copy of a matrix with depth from 0 to 1, with depth from −1 to 1. Its view needs `'minus-one-to-one'`. */
export function toOpenGLDepth(m: ArrayLike<number>): Float64Array {
  return mixDepth(m, 2, -1);
}

/**
 * A copy of a matrix with depth from 0 to 1, with depth from 1 to 0. Its view needs `reversedDepth: true`. Apply it
 * before `toOpenGLDepth`.
 */
export function reverseDepth(m: ArrayLike<number>): Float64Array {
  return mixDepth(m, -1, 1);
}

function mixDepth(m: ArrayLike<number>, ofZ: number, ofW: number): Float64Array {
  const mixed = Float64Array.from(matrix(m, 'matrix'));
  for (let z = 2; z < 16; z += 4) mixed[z] = ofZ * mixed[z] + ofW * mixed[z + 1];
  return mixed;
}
