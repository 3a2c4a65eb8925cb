// A camera for data that comes without one.
import { composeView, lookAt, orbitView, perspective, type UpAxis } from '../camera/index.js';
import { finite, numbers, object, positive } from '../core/check.js';
import { bad } from '../core/errors.js';
import type { View, Viewport } from '../core/types.js';
import { checkUp } from './check.js';
import { asCloud, type CloudInput } from './cloud.js';
import { type Framing, orbitCloud } from './frame.js';
import { expectAnotherPass, lazPasses } from './laz-passes.js';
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
  /** Default: a thousandth of the distance to the target. */
  near?: number;
  /** Default `Infinity`. */
  far?: number;
}

const RADIANS = Math.PI / 180;
const EYE_FOV = 60;
const FRAMING_FOV = 35;
/** The near distance, as a share of that to the target. */
const NEAR_SHARE = 1e-3;

function checkOptions(options: PlaceCameraOptions): void {
  const { up, eye, target, fov, near, far = Infinity } = object(options, 'options');
  checkUp(up);
  if (fov !== undefined && !(finite(fov, 'fov') > 0 && fov < 180)) {
    throw bad('fov', `is ${fov}; expected degrees between 0 and 180`);
  }
  if (far !== Infinity) positive(far, 'far');
  if (near !== undefined && positive(near, 'near') >= far) throw bad('near', `is ${near}; expected less than ${far}`);
  if (target !== undefined && eye === undefined) throw bad('target', 'needs an eye');
  const framing = (['azimuth', 'elevation', 'zoom'] as const).find((key) => options[key] !== undefined);
  if (framing && eye !== undefined) throw bad(framing, 'is for framing, so it cannot go with an eye');
}

/** A perspective view from `eye`, or else one that frames the cloud. Unless it has a `target`, that takes a pass. */
export async function placeCamera(
  input: CloudInput,
  viewport: Viewport,
  options: PlaceCameraOptions = {},
): Promise<View> {
  const cloud = asCloud(input);
  checkOptions(options);
  const { up = cloud.up, azimuth, elevation, zoom, far = Infinity } = options;
  const [eye, aim] = (['eye', 'target'] as const).map((key) =>
    options[key] === undefined ? undefined : numbers(options[key], key, '3: x, y, z', 3),
  );
  const aspect =
    positive(object(viewport, 'viewport').width, 'viewport.width') / positive(viewport.height, 'viewport.height');
  const fovY = RADIANS * (options.fov ?? (eye ? EYE_FOV : FRAMING_FOV));
  const nearFor = (distance: number): number => options.near ?? NEAR_SHARE * Math.min(distance, far);
  const sample = async (): Promise<Float64Array> => {
    const quick = await lazPasses.get(cloud)?.sample('Framing');
    if (quick) return quick;
    expectAnotherPass(cloud);
    return samplePoints(cloud.chunks('Framing', []));
  };

  if (eye) {
    const target = aim ?? orbitCloud(await sample(), viewport, { up }).sphere.center;
    const distance = Math.hypot(...eye.map((value, axis) => value - target[axis]));
    if (distance === 0) throw bad('eye', 'is at the target, so it looks nowhere');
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
