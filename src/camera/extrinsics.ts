// A camera's pose as other programs write it. No convention can be told from the numbers, so each is named.
import { numbers, object, oneOf } from '../core/check.js';
import { bad } from '../core/errors.js';
import { determinant, fromRotation, fromRowMajor, invertAffine, multiply } from './mat4.js';
import { fromRotationVector } from './quat.js';
import { dot } from './vec3.js';

export interface PoseConvention {
  /** Which way the pose takes points. Under `'camera-to-world'` its translation is where the camera stands. */
  direction: 'camera-to-world' | 'world-to-camera';
  /** A 4 × 4 or 3 × 4 matrix by rows or columns; a translation t and a quaternion; or OpenCV's two vectors. */
  order: 'rows' | 'columns' | 't,xyzw' | 't,wxyz' | 'xyzw,t' | 'wxyz,t' | 'rvec,tvec' | 'tvec,rvec';
  /** The camera's x, y and z: right, down, forward in OpenCV; right, up, back in OpenGL; forward, left, up in ROS. */
  axes: 'opencv' | 'opengl' | 'ros-body';
}

export const POSE_CHOICES: { [Key in keyof PoseConvention]: PoseConvention[Key][] } = {
  direction: ['camera-to-world', 'world-to-camera'],
  order: ['rows', 'columns', 't,xyzw', 't,wxyz', 'xyzw,t', 'wxyz,t', 'rvec,tvec', 'tvec,rvec'],
  axes: ['opencv', 'opengl', 'ros-body'],
};

/** Into OpenCV's axes, row by row. */
const INTO_OPENCV = {
  opencv: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  opengl: [1, 0, 0, 0, -1, 0, 0, 0, -1],
  'ros-body': [0, -1, 0, 0, 0, -1, 1, 0, 0],
};

/** How far from a rotation numbers may be that were printed to two decimals. */
const PRINTED = 0.02;

/** The `worldToCamera` of `calibratedView` and `readCamera`, from a pose that turns and moves. */
export function worldToCameraFrom(pose: ArrayLike<number>, convention: PoseConvention): Float64Array {
  object(convention, 'convention');
  for (const key of ['direction', 'order', 'axes'] as const) {
    const choices = POSE_CHOICES[key];
    if (convention[key] === undefined) throw bad(key, `is missing; expected one of '${choices.join("', '")}'`);
    oneOf<string>(convention[key], key, choices);
  }
  const { direction, order, axes } = convention;
  const m = order === 'rows' || order === 'columns' ? fromMatrix(pose, order) : fromParts(pose, order);
  return multiply(fromRowMajor(INTO_OPENCV[axes]), direction === 'world-to-camera' ? m : invertAffine(m));
}

function columnsOf(m: Float64Array): number[][] {
  return [0, 4, 8, 12].map((at) => Array.from(m.subarray(at, at + 3)));
}

function fromMatrix(pose: ArrayLike<number>, order: 'rows' | 'columns'): Float64Array {
  const expected = '16, or 12 without the last row';
  const values = numbers(pose, 'pose', expected, 12, 16);
  if (values.length !== 12 && values.length !== 16) {
    throw bad('pose', `has ${values.length} numbers; expected ${expected}`);
  }
  const rows = values.length / 4;
  const m = fromRowMajor(order === 'rows' ? values : values.map((_, i) => values[rows * (i % 4) + (i >> 2)]));
  const read = `read by ${order},`;
  const last = [m[3], m[7], m[11], m[15]];
  if (last.some((value, i) => Math.abs(value - Number(i === 3)) > 1e-6)) {
    throw bad('pose', `${read} has the last row ${last.join(', ')} and not 0, 0, 0, 1; check its order`);
  }
  const axes = columnsOf(m).slice(0, 3);
  if (axes.some((a) => axes.some((b) => !(Math.abs(dot(a, b) - Number(a === b)) <= PRINTED)))) {
    throw bad('pose', `${read} scales or shears; expected a rotation and a translation, so check its order`);
  }
  if (determinant(m) < 0) throw bad('pose', 'mirrors space; expected a rotation and a translation');
  [m[3], m[7], m[11], m[15]] = [0, 0, 0, 1];
  return m;
}

function fromParts(pose: ArrayLike<number>, order: PoseConvention['order']): Float64Array {
  const count = order.includes('rvec') ? 6 : 7;
  const turn = numbers(pose, 'pose', `${count} for the order ${order}`, count);
  const move = turn.splice(order.startsWith('t') ? 0 : count - 3, 3);
  if (count === 6) return fromRotation(fromRotationVector(turn), move);
  const norm = Math.hypot(...turn);
  if (Math.abs(norm - 1) > PRINTED) {
    throw bad('pose', `read as ${order}, has a quaternion of length ${norm.toPrecision(3)}, not 1; check its order`);
  }
  const xyzw = order.includes('xyzw') ? turn : [...turn.slice(1), turn[0]];
  const unit = xyzw.map((part) => part / norm);
  return fromRotation(unit, move);
}
