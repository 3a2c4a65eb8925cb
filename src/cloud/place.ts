// A camera for data that comes without one.
import { composeView, lookAt, orbitView, perspective, type UpAxis } from '../camera/index.js';
import { finite, numbers, object, oneOf, positive } from '../core/check.js';
import { bad } from '../core/errors.js';
import type { View, Viewport } from '../core/types.js';
import { checkUp } from './check.js';
import { asCloud, type CloudInput } from './cloud.js';
import { type Framing, orbitCloud } from './frame.js';
import { expectAnotherPass, lazPasses } from './laz-passes.js';
import { parallelView } from './parallel.js';
import { samplePoints } from './sample.js';

export interface PlaceCameraOptions extends Pick<Framing, 'azimuth' | 'elevation' | 'zoom'> {
  /** Default: the cloud's. */
  up?: UpAxis;
  /** Where the camera stands. Without it, `azimuth`, `elevation` and `zoom` frame the cloud. */
  eye?: ArrayLike<number>;
  /** What the eye looks at. Default: the middle of the cloud. */
  target?: ArrayLike<number>;
  /** Degrees from top to bottom. Default 60 with an `eye`, and else 35. */
  fov?: number;
  /** A parallel view. With no `eye` it is a plan, unless `azimuth` (default 0) and `elevation` (default 90) turn it. */
  parallel?: boolean;
  /** The side of a pixel of a parallel view, in the positions' units. Default: what fits the cloud into the viewport. */
  pixelSize?: number;
  /**
   * Default: a thousandth of the distance to the target. In a parallel view it is 0, and counts from the eye or else
   * from the nearest point, as `far` does.
   */
  near?: number;
  /** Default `Infinity`. */
  far?: number;
}

const RADIANS = Math.PI / 180;
const EYE_FOV = 60;
const FRAMING_FOV = 35;
/** The near distance, as a share of that to the target. */
const NEAR_SHARE = 1e-3;
const SQUARE = { width: 1, height: 1 };

function checkOptions(options: PlaceCameraOptions): void {
  const { up, eye, target, fov, parallel, pixelSize, near, far = Infinity } = object(options, 'options');
  checkUp(up);
  oneOf(parallel, 'parallel', [false, true]);
  if (parallel && fov !== undefined) throw bad('fov', 'is for perspective, so it cannot go with a parallel view');
  if (pixelSize !== undefined) {
    positive(pixelSize, 'pixelSize');
    if (!parallel) throw bad('pixelSize', 'needs a parallel view');
    if (options.zoom !== undefined) throw bad('zoom', 'cannot go with a pixelSize');
  }
  for (const key of ['azimuth', 'elevation'] as const) finite(options[key] ?? 0, key);
  positive(options.zoom ?? 1, 'zoom');
  if (fov !== undefined && !(finite(fov, 'fov') > 0 && fov < 180)) {
    throw bad('fov', `is ${fov}; expected degrees between 0 and 180`);
  }
  if (far !== Infinity) positive(far, 'far');
  if (near !== undefined && !(parallel && near === 0) && positive(near, 'near') >= far)
    throw bad('near', `is ${near}; expected less than ${far}`);
  if (target !== undefined && eye === undefined) throw bad('target', 'needs an eye');
  const framing = (['azimuth', 'elevation', 'zoom'] as const).find((key) => options[key] !== undefined);
  if (framing && eye !== undefined) throw bad(framing, 'is for framing, so it cannot go with an eye');
}

/**
 * A view from `eye`, or else one that frames the cloud. Whatever the options leave open takes a pass. With a
 * `pixelSize` the viewport may be `undefined`, and is then made to hold all that is between `near` and `far`.
 */
export async function placeCamera(
  input: CloudInput,
  viewport: Viewport | undefined,
  options: PlaceCameraOptions = {},
): Promise<View> {
  const cloud = asCloud(input);
  checkOptions(options);
  const { up = cloud.up, azimuth, elevation, zoom, far = Infinity } = options;
  const [eye, aim] = (['eye', 'target'] as const).map((key) =>
    options[key] === undefined ? undefined : numbers(options[key], key, '3: x, y, z', 3),
  );
  if (viewport !== undefined || options.pixelSize === undefined) {
    for (const side of ['width', 'height'] as const)
      positive(object(viewport as Viewport, 'viewport')[side], `viewport.${side}`);
  }
  const fovY = RADIANS * (options.fov ?? (eye ? EYE_FOV : FRAMING_FOV));
  const nearFor = (distance: number): number => options.near ?? NEAR_SHARE * Math.min(distance, far);
  const sample = async (): Promise<Float64Array> => {
    const quick = await lazPasses.get(cloud)?.sample('Framing');
    if (quick) return quick;
    expectAnotherPass(cloud);
    return samplePoints(cloud.chunks('Framing', []));
  };

  const target = aim ?? (eye && Array.from(orbitCloud(await sample(), viewport ?? SQUARE, { up }).sphere.center));
  const distance = eye && target ? Math.hypot(...eye.map((value, axis) => value - target[axis])) : NaN;
  if (distance === 0) throw bad('eye', 'is at the target, so it looks nowhere');
  if (options.parallel || !viewport) return parallelView(cloud, viewport, { ...options, up, eye, target, far });

  const aspect = viewport.width / viewport.height;
  if (eye && target) {
    return composeView({
      projection: perspective({ fovY, aspect, near: nearFor(distance), far }),
      view: lookAt({ eye, target, up: up === 'z' ? [0, 0, 1] : [0, 1, 0] }),
      viewport,
    });
  }

  // An orbit's angle is across the shorter side.
  const slope = Math.tan(fovY / 2) * Math.min(aspect, 1);
  const framing = { up, azimuth, elevation, zoom, viewAngle: (2 * Math.atan(slope)) / RADIANS };
  const orbit = orbitCloud(await sample(), viewport, framing);
  return withPlanes(orbitView(orbit, viewport), nearFor(orbit.halfSize / slope), far);
}

/** The same perspective view, whose w is a distance, with depth from 0 at `near` to 1 at `far`. */
function withPlanes(view: View, near: number, far: number): View {
  const matrix = Float64Array.from(view.matrix);
  for (let z = 2; z < 16; z += 4) matrix[z] = (matrix[z + 1] - (z === 14 ? near : 0)) / (1 - near / far);
  return { ...view, matrix };
}
