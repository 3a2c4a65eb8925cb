// OpenCV's FileStorage, and ROS's camera_info as a file or as an echoed message. They differ only in their keys.

import { fromRotation, fromRowMajor, multiply } from '../../camera/mat4.js';
import { fromRotationVector } from '../../camera/quat.js';
import type { Field } from './field.js';
import { intrinsicsOf, projectionOf } from './matrices.js';
import type { Calibration, Entry } from './types.js';
import { moves, posesIn } from './unread-poses.js';

const CAMERA_MATRIX_KEYS = ['camera_matrix', 'cameraMatrix', 'K', 'k'];
export const DISTORTION_KEYS = [
  'distortion_coefficients',
  'distortion_coeffs',
  'dist_coeffs',
  'dist_coeff',
  'distCoeffs',
  'D',
  'd',
];
const RECTIFIED_KEYS = ['projection_matrix', 'P', 'p'];
/** In ROS, R is the rectifying rotation, and stands beside P. Elsewhere it is half of a pose. */
const ROTATION_KEYS = ['rectification_matrix', 'R', 'r'];
const BROWN_CONRADY = ['plumb_bob', 'rational_polynomial', 'radtan'];
const FISHEYE = ['equidistant', 'fisheye'];

/** The members under any of `keys`: first as they are spelled, then in any other letter case. */
function findAll(root: Field, ...keys: string[]): Field[] {
  const members = root.value instanceof Map ? [...root.value.values()] : [];
  const others = keys.flatMap((key) => members.filter((member) => member.key.toLowerCase() === key.toLowerCase()));
  return [...new Set([...root.findAll(...keys), ...others])];
}

function find(root: Field, ...keys: string[]): Field | undefined {
  return findAll(root, ...keys)[0];
}

function get(root: Field, ...keys: string[]): Field {
  return find(root, ...keys) ?? root.get(...keys);
}

export function isOpenCv(root: Field): boolean {
  return find(root, ...CAMERA_MATRIX_KEYS) !== undefined;
}

/** Undefined where the file does not say. */
function isFisheye(root: Field): boolean | undefined {
  const model = find(root, 'distortion_model');
  if (model && model.value !== '') {
    const name = model.text().toLowerCase();
    if (BROWN_CONRADY.includes(name) || FISHEYE.includes(name)) return FISHEYE.includes(name);
    throw model.unexpected(`one of ${[...BROWN_CONRADY, ...FISHEYE].join(', ')}`);
  }
  // OpenCV's calibration sample writes this.
  const flag = find(root, 'fisheye_model');
  return flag && flag.number() !== 0;
}

function lensOf(root: Field): Calibration['lens'] {
  const fisheye = isFisheye(root);
  // Required, or coefficients under a key that is not known would be ignored in silence.
  const field = get(root, ...DISTORTION_KEYS);
  const all = field.matrix(...(fisheye ? [4, 5] : [0, 4, 5, 8, 12, 14]));
  if (fisheye && all[4])
    throw field.blame('the distortion coefficients after the first 4 are not 0; the fisheye model has 4');
  // Prism and tilt terms that are 0 are left out, so that the camera fits version 1 of camera JSON.
  const kept = fisheye ? 4 : all.slice(8).some(Boolean) ? all.length : 8;
  if (!fisheye && all.every((value) => value === 0)) return undefined;
  if (fisheye === undefined && all.length === 4) {
    const remedy = 'add "distortion_model: plumb_bob" or "distortion_model: fisheye"';
    throw field.blame(`4 distortion coefficients may be k1, k2, p1, p2 or those of a fisheye; ${remedy}`);
  }
  return { model: fisheye ? 'fisheye' : 'brown-conrady', coefficients: all.slice(0, kept) };
}

/** A message may describe part of the sensor, or binned pixels, while its matrix is the whole sensor's. */
function checkWholeSensor(root: Field): void {
  for (const binning of [find(root, 'binning_x'), find(root, 'binning_y')]) {
    if (binning && binning.number() > 1) throw binning.unexpected('0 or 1, since binning is not supported');
  }
  for (const side of ['width', 'height']) {
    const part = find(root, 'roi')?.find(side);
    if (part?.number() && part.value !== find(root, side)?.value) {
      throw part.unexpected('0, since a region of interest is not supported');
    }
  }
}

/** `rvec` and `tvec`, where the file has one of each. */
function vectorsOf(root: Field): Field[] {
  const vectors = [find(root, 'rvec'), find(root, 'tvec')].flatMap((field) =>
    field?.numbers().length === 3 ? field : [],
  );
  return vectors.length === 2 ? vectors : [];
}

function poseOf(root: Field): Float64Array | undefined {
  const [rvec, tvec] = vectorsOf(root).map((field) => field.matrix(3));
  return rvec && fromRotation(fromRotationVector(rvec), tvec);
}

/** P·R. The rotation is no part of the pose, so that one which the caller gives leads to the same raw camera's space. */
function rectifiedOf(root: Field, field: Field): number[][] {
  const p = field.matrix(12);
  intrinsicsOf(
    p.filter((_, i) => i % 4 < 3),
    field.blame,
  );
  return projectionOf(multiply(fromRowMajor(p), fromRowMajor(find(root, ...ROTATION_KEYS)?.matrix(9) ?? [])));
}

/** What the file holds beside the camera that is read, and would move a pixel. */
function unread(root: Field, posed: boolean, rectified?: boolean): string[] {
  const differs = (field: Field, plain: number[]): boolean =>
    field.numbers().some(Boolean) && field.numbers().join() !== plain.join();
  const seconds = [CAMERA_MATRIX_KEYS, DISTORTION_KEYS].flatMap((keys) => {
    const [first, ...others] = findAll(root, ...keys);
    return others
      .filter((other) => differs(other, first.numbers()))
      .map((other) => other.remark(`is not used, since "${first.key}" is`));
  });

  const k = get(root, ...CAMERA_MATRIX_KEYS).numbers();
  const unrectified = [0, 3, 6].flatMap((row) => [...k.slice(row, row + 3), 0]);
  const projections = findAll(root, ...RECTIFIED_KEYS);
  const turns = findAll(root, ...ROTATION_KEYS).filter(moves);
  const rectifying = [...projections.filter((p) => differs(p, unrectified)), ...(projections.length > 0 ? turns : [])];
  const vectors = vectorsOf(root);
  const poses = [...(projections.length === 0 ? turns : []), ...posesIn(root)].filter(
    (field) => !vectors.includes(field),
  );
  const instead =
    vectors.length > 0 ? 'the pose is that of rvec and tvec' : "the points are taken to be in the camera's own space";
  const remarks = [...seconds, ...(posed ? [] : poses).map((field) => field.remark(`is not used: ${instead}`))];

  if (rectified === undefined && rectifying.length > 0) {
    const also = "the file also holds a rectified camera, and this is the raw image's";
    remarks.push(rectifying[0].remark(`is not used: ${also}; for a rectified image, give rectified: true`));
  }
  if (rectified && turns.length > 0 && projections[0].numbers().some((value, i) => i % 4 === 3 && value !== 0)) {
    const space = "the points are taken to start at the first camera's centre, and to lie along this one's raw axes";
    remarks.push(projections[0].remark(`has the baseline of a stereo pair's second camera, so ${space}`));
  }
  return remarks;
}

/** The one camera of the file. */
export function openCvEntry(root: Field): Entry {
  const matrix = get(root, ...CAMERA_MATRIX_KEYS);
  const projection = find(root, ...RECTIFIED_KEYS);
  const image = (): Pick<Calibration, 'width' | 'height' | 'worldToCamera'> => {
    checkWholeSensor(root);
    const width = find(root, 'image_width', 'width')?.number();
    const height = find(root, 'image_height', 'height')?.number();
    return { width, height, worldToCamera: poseOf(root) };
  };
  return {
    name: find(root, 'camera_name')?.text() || 'camera',
    blame: matrix.blame,
    camera: () => ({ ...image(), ...intrinsicsOf(matrix.matrix(9), matrix.blame), lens: lensOf(root) }),
    rectified: projection && (() => ({ ...image(), projection: rectifiedOf(root, projection) })),
    unread: (posed, rectified) => unread(root, posed, rectified),
  };
}
