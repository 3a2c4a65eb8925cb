// OpenCV's FileStorage, and ROS's camera_info as a file or as an echoed message. They differ only in their keys.

import type { Field } from './field.js';
import { intrinsicsOf } from './matrices.js';
import type { Calibration, Entry } from './types.js';

export const CAMERA_MATRIX_KEYS = ['camera_matrix', 'cameraMatrix', 'K', 'k'];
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
const POSE_KEY = /^([rt]_?vecs?|t|(rotation|translation)(_?(matrix|vectors?))?|extrinsics?(_?matrix)?|pose)$/i;
const NO_ROTATION = [1, 0, 0, 0, 1, 0, 0, 0, 1];
const BROWN_CONRADY = ['plumb_bob', 'rational_polynomial', 'radtan'];
const FISHEYE = ['equidistant', 'fisheye'];

/** Undefined where the file does not say. */
function isFisheye(root: Field): boolean | undefined {
  const model = root.find('distortion_model');
  if (model && model.value !== '') {
    const name = model.text().toLowerCase();
    if (BROWN_CONRADY.includes(name) || FISHEYE.includes(name)) return FISHEYE.includes(name);
    throw model.unexpected(`one of ${[...BROWN_CONRADY, ...FISHEYE].join(', ')}`);
  }
  // OpenCV's calibration sample writes this.
  const flag = root.find('fisheye_model');
  return flag && flag.number() !== 0;
}

function lensOf(root: Field): Calibration['lens'] {
  const fisheye = isFisheye(root);
  // Required, or coefficients under a key that is not known would be ignored in silence.
  const field = root.get(...DISTORTION_KEYS);
  const all = field.matrix(...(fisheye ? [4, 5] : [0, 4, 5, 8, 12, 14]));
  const kept = fisheye ? 4 : 8;
  if (all.slice(kept).some((value) => value !== 0)) {
    const rest = fisheye ? 'the fisheye model has 4' : 'thin-prism and tilt terms are not supported';
    throw field.blame(`the distortion coefficients after the first ${kept} are not 0; ${rest}`);
  }
  if (!fisheye && all.every((value) => value === 0)) return undefined;
  if (fisheye === undefined && all.length === 4) {
    const remedy = 'add "distortion_model: plumb_bob" or "distortion_model: fisheye"';
    throw field.blame(`4 distortion coefficients may be k1, k2, p1, p2 or those of a fisheye; ${remedy}`);
  }
  return { model: fisheye ? 'fisheye' : 'brown-conrady', coefficients: all.slice(0, kept) };
}

/** A message may describe part of the sensor, or binned pixels, while its matrix is the whole sensor's. */
function checkWholeSensor(root: Field): void {
  for (const binning of [root.find('binning_x'), root.find('binning_y')]) {
    if (binning && binning.number() > 1) throw binning.unexpected('0 or 1, since binning is not supported');
  }
  for (const side of ['width', 'height']) {
    const part = root.find('roi')?.find(side);
    if (part?.number() && part.value !== root.find(side)?.value) {
      throw part.unexpected('0, since a region of interest is not supported');
    }
  }
}

/** What the file holds beside the raw camera, and would move a pixel if it were read. */
function unread(root: Field, posed: boolean): string[] {
  const differs = (field: Field, plain: number[]): boolean =>
    field.numbers().some(Boolean) && field.numbers().join() !== plain.join();
  const seconds = [CAMERA_MATRIX_KEYS, DISTORTION_KEYS].flatMap((keys) => {
    const [first, ...others] = root.findAll(...keys);
    return others
      .filter((other) => differs(other, first.numbers()))
      .map((other) => other.remark(`is not used, since "${first.key}" is`));
  });

  const k = root.get(...CAMERA_MATRIX_KEYS).numbers();
  const unrectified = [0, 3, 6].flatMap((row) => [...k.slice(row, row + 3), 0]);
  const projections = root.findAll(...RECTIFIED_KEYS);
  const turns = root.findAll(...ROTATION_KEYS).filter((field) => differs(field, NO_ROTATION));
  const rectifying = [...projections.filter((p) => differs(p, unrectified)), ...(projections.length > 0 ? turns : [])];
  const poses = [...root.members().values()].filter((field) => POSE_KEY.test(field.key) && differs(field, NO_ROTATION));
  if (projections.length === 0) poses.unshift(...turns);
  return [
    ...seconds,
    ...rectifying
      .slice(0, 1)
      .map((field) => field.remark('is not used: the camera is that of the raw image, not the rectified one')),
    ...(posed ? [] : poses).map((field) =>
      field.remark("is not used: the points are taken to be in the camera's own space"),
    ),
  ];
}

/** The one camera of the file, for its raw image and for points in its own space. */
export function openCvEntry(root: Field): Entry {
  const matrix = root.get(...CAMERA_MATRIX_KEYS);
  const camera = (): Calibration => {
    checkWholeSensor(root);
    const width = root.find('image_width', 'width')?.number();
    const height = root.find('image_height', 'height')?.number();
    return { width, height, ...intrinsicsOf(matrix.matrix(9), matrix.blame), lens: lensOf(root) };
  };
  return {
    name: root.find('camera_name')?.text() || 'camera',
    blame: matrix.blame,
    camera,
    unread: (posed) => unread(root, posed),
  };
}
