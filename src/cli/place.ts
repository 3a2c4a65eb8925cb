// A camera for data that comes without one.
import { composeView, lookAt, orbitView, perspective, type UpAxis } from '../camera/index.js';
import type { View } from '../core/types.js';
import type { Cloud } from './cloud.js';
import { UsageError } from './errors.js';
import type { ProjectFlags, Size } from './flags.js';
import { orbitCloud } from './frame.js';
import { samplePoints } from './sample.js';

const RADIANS = Math.PI / 180;
const EYE_FOV = 60;
const FRAMING_FOV = 35;
/** The near distance, as a share of that to the target. */
const NEAR_SHARE = 1e-3;

/** The view that `--eye` describes, or else one that frames the data. Unless it has a target, that takes a pass. */
export async function placeCamera(cloud: Cloud, viewport: Size, up: UpAxis, flags: ProjectFlags): Promise<View> {
  const { eye, azimuth, elevation, zoom, far = Infinity } = flags;
  const aspect = viewport.width / viewport.height;
  const fovY = RADIANS * (flags.fov ?? (eye ? EYE_FOV : FRAMING_FOV));
  const nearFor = (distance: number): number => flags.near ?? NEAR_SHARE * Math.min(distance, far);
  const sample = (): Promise<Float64Array> => samplePoints(cloud.chunks('Framing'));

  if (eye) {
    const target = flags.target ?? orbitCloud(await sample(), viewport, { up }).sphere.center;
    const distance = Math.hypot(...eye.map((value, axis) => value - target[axis]));
    if (distance === 0) throw new UsageError('--eye is at the target, so it looks nowhere; give another --target');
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
