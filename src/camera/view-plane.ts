import { object } from '../core/check.js';
import { bad } from '../core/errors.js';
import { aligned, axesOf, type Basis, basisOf, intoBasis, outOfBasis } from './basis.js';
import { direction, distances, rectangle, vector } from './check.js';
import { fromYawPitchRoll } from './euler.js';
import type { Camera, NearFar, Rectangle, YawPitchRoll } from './types.js';
import { add, dot } from './vec3.js';
import { DOWN_PLUS_Z, seenFrom, volume } from './volume.js';

/** `near` and `far` are distances from the eye along `vpn`. */
export interface ViewPlaneOptions extends NearFar {
  /** The view reference point, in the view plane. */
  vrp: ArrayLike<number>;
  /** The view plane's normal, pointing into the scene. */
  vpn: ArrayLike<number>;
  /** Its part in the view plane is up. */
  vup: ArrayLike<number>;
  /** The centre of projection: the eye less `vrp`, along the world's axes. */
  cop: ArrayLike<number>;
  /** In the view plane, measured from `vrp`. */
  window: Rectangle;
}

/** The camera of a view plane. Its eye space is left-handed: x right, y up, and z into the scene. */
export function viewPlane(options: ViewPlaneOptions): Camera {
  const { vrp, window, near, far } = object(options, 'options');
  const [u, v, back] = planeBasis(options);
  const cop = vector(options.cop, 'cop');
  const distance = dot(cop, back);
  if (!(distance > 0)) throw bad('cop', 'puts the eye in or beyond the view plane; expected it to point against vpn');
  const sides = rectangle(object(window, 'window'), 'window.');
  distances(near, far);
  return {
    view: intoBasis([u, v, back.map((value) => 0 - value)], add(vector(vrp, 'vrp'), cop)),
    projection: volume(seenFrom(sides, distance, dot(cop, u), dot(cop, v)), near, far, DOWN_PLUS_Z),
  };
}

/** The same camera turned about `vrp`, by its own axes: yaw to the left, then pitch up, then roll to the left. */
export function turnViewPlane(camera: ViewPlaneOptions, angles: YawPitchRoll): ViewPlaneOptions {
  const basis = planeBasis(object(camera, 'camera'));
  const turned = axesOf(Array.from(fromYawPitchRoll(angles, 'yxz', 'angles'))).map((axis) => outOfBasis(basis, axis));
  const carry = (name: 'vpn' | 'vup' | 'cop'): number[] => {
    const along = basis.map((axis) => dot(axis, vector(camera[name], name)));
    return outOfBasis(turned as Basis, along);
  };
  return { ...camera, vpn: carry('vpn'), vup: carry('vup'), cop: carry('cop') };
}

/** The shear that keeps z, and takes `along` onto the z axis. */
export function zShear(along: ArrayLike<number>): Float64Array {
  const [x, y, z] = vector(along, 'direction');
  if (!Number.isFinite(Math.hypot(x, y) / z)) throw bad('direction', 'has no z, so no shear takes it to the z axis');
  return Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0 - x / z, 0 - y / z, 1, 0, 0, 0, 0, 1);
}

/** u, v and −n. */
function planeBasis({ vpn, vup }: ViewPlaneOptions): Basis {
  const back = direction(vpn, 'vpn').map((value) => 0 - value);
  const up = direction(vup, 'vup');
  if (aligned(back, up)) throw bad('vup', 'lies along vpn, so it gives the view plane no up');
  return basisOf(back, up);
}
