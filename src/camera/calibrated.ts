import { describe, finite, numbers, object, positive } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import { checkLensTerms } from '../core/lens.js';
import type { Lens, View } from '../core/types.js';
import { distances, notMisnamed, pose } from './check.js';
import { composeView } from './compose.js';
import { fromRowMajor, multiply } from './mat4.js';
import { cross, dot, length } from './vec3.js';
import { DOWN_PLUS_Z, volume } from './volume.js';

/** In pixels, with pixel centres on integers. Take 0.5 from COLMAP's `cx` and `cy`. */
export interface Intrinsics {
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  /** The camera matrix's entry between `fx` and `cx`. Default 0. */
  skew?: number;
}

export interface CalibratedImage {
  width: number;
  height: number;
  /** 16 numbers, column-major and affine, into the space of x right, y down and z forward. Default: the identity. */
  worldToCamera?: ArrayLike<number>;
  lens?: Pick<Lens, 'model' | 'coefficients'>;
  /** Default 0.1. */
  near?: number;
  /** Default Infinity. */
  far?: number;
}

export interface ProjectionRows {
  /**
   * A 3 × 4 matrix K·[R | t] as three rows of four, applied after `worldToCamera`. Its scale and sign do not matter:
   * the camera faces the way that makes R a rotation.
   */
  projection: ArrayLike<ArrayLike<number>>;
}

export type CalibratedOptions = CalibratedImage & (Intrinsics | ProjectionRows);

/** A skew below this share of fx is rounding in a printed matrix. */
const NO_SKEW = 1e-6;

/**
 * The `View` of a camera in OpenCV's terms, given by its intrinsics or by a 3 × 4 matrix. Pixel centres are on
 * integers, so the viewport starts at (−0.5, −0.5), and w is the camera's z. Under a lens that sees to a right
 * angle or beyond, `near` and `far` are distances from its centre.
 */
export function calibratedView(options: CalibratedOptions): View {
  const { width, height, worldToCamera, lens, near = 0.1, far = Infinity } = object(options, 'options');
  const viewport = { x: -0.5, y: -0.5, width: positive(width, 'width'), height: positive(height, 'height') };
  distances(near, far);
  notMisnamed(options, 'distortion', 'lens');
  const { rows, skew, ...intrinsics } = hasRows(options) ? fromRows(options.projection) : fromIntrinsics(options);
  // The rows give a pixel times z, and z. To the view volume that is a point, and the image is its window.
  const image = { left: -0.5, right: width - 0.5, bottom: height - 0.5, top: -0.5 };
  const toPixels = fromRowMajor(rows.flat());
  const view = composeView({
    projection: multiply(volume(image, near, far, DOWN_PLUS_Z), toPixels),
    view: worldToCamera === undefined ? undefined : pose(worldToCamera, 'worldToCamera'),
    viewport,
  });
  if (lens === undefined) return view;

  const { model, coefficients } = object(lens, 'lens');
  const mounted = { model, coefficients, ...intrinsics, ...(Math.abs(skew) > NO_SKEW * intrinsics.fx && { skew }) };
  checkLensTerms(mounted, 'lens');
  return { ...view, lens: { ...mounted, coefficients: Array.from(coefficients ?? []) } };
}

type Pinhole = Required<Intrinsics> & { rows: number[][] };

function hasRows(options: Partial<Intrinsics & ProjectionRows>): options is ProjectionRows {
  if (options.projection === undefined) return false;
  const extra = (['fx', 'fy', 'cx', 'cy', 'skew'] as const).find((name) => options[name] !== undefined);
  if (extra) throw invalid(`projection and ${extra} are both given; expected a 3 × 4 matrix or intrinsics`, extra);
  return true;
}

function fromIntrinsics({ fx, fy, cx, cy, skew = 0 }: Intrinsics): Pinhole {
  const rows = [
    [positive(fx, 'fx'), finite(skew, 'skew'), finite(cx, 'cx'), 0],
    [0, positive(fy, 'fy'), finite(cy, 'cy'), 0],
    [0, 0, 1, 0],
  ];
  return { rows, fx, fy, cx, cy, skew };
}

function fromRows(projection: ProjectionRows['projection']): Pinhole {
  if (projection?.length !== 3) {
    const found = projection?.length === undefined ? `is ${describe(projection)}` : `has ${projection.length} entries`;
    throw bad('projection', `${found}; expected 3 rows of 4 numbers`);
  }
  const given = Array.from(projection, (row, i) => numbers(row, `projection[${i}]`, 'a row of 4', 4));
  const determinant = dot(given[0], cross(given[1], given[2]));
  const [lengthX, lengthY, lengthZ] = given.map((row) => length(row));
  if (!(Math.abs(determinant) > 1e-12 * lengthX * lengthY * lengthZ)) {
    throw bad('projection', 'has no eye: its first three columns are singular');
  }
  const rows = given.map((row) => row.map((value) => value / (Math.sign(determinant) * lengthZ)));
  // K, from the RQ decomposition of the first three columns.
  const [x, y, z] = rows;
  const [cx, cy] = [dot(x, z), dot(y, z)];
  const fy = length(cross(y, z));
  return { rows, fx: dot(x, cross(y, z)) / fy, fy, cx, cy, skew: (dot(x, y) - cx * cy) / fy };
}
