// Both cameras stand still, and the ring turns past them.
import type { View } from 'clipspace';
import {
  composeView,
  fitOrbit,
  frameOrbit,
  lookAt,
  type Orbit,
  perspective,
  turntableOrientation,
} from 'clipspace/camera';
import { outlineOf } from '../clipping/rig.js';
import type { Size } from '../ui/dom.js';
import { RING } from './ring.js';

/** Angles are in degrees. At a heading of 0 the camera looks along the ring, and at 90 at the planet. */
export interface Settings {
  fov: number;
  far: number;
  heading: number;
}

export const EYE = [0, 1.5, 88];
export const START: Settings = { fov: 42, far: 11, heading: 68 };
const RADIANS = Math.PI / 180;

/** The camera that culls. With `turn`, in radians, it is for positions in the ring's own space. */
export function cullingView({ fov, far, heading }: Settings, viewport: Size, turn = 0): View {
  const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
  const ahead = [Math.cos(heading * RADIANS), -0.1, -Math.sin(heading * RADIANS)];
  return composeView({
    projection: perspective({ fovY: fov * RADIANS, aspect: viewport.width / viewport.height, near: 0.3, far }),
    view: lookAt({ eye: EYE, target: EYE.map((value, axis) => value + ahead[axis]) }),
    world: [cos, 0, sin, 0, 0, 1, 0, 0, -sin, 0, cos, 0, 0, 0, 0, 1],
    viewport,
  });
}

/** Behind and above the frustum of `watched`, with the planet beyond it. */
export function homeOrbit(watched: View, viewport: Size): Orbit {
  const orientation = turntableOrientation({ azimuth: 0.45, elevation: 0.33 });
  const [min, max] = [-RING.outer, RING.outer].map((reach) => [reach, reach, reach]);
  const whole = frameOrbit({ min, max, orientation, viewAngle: 0.95 });
  return fitOrbit(whole, { positions: outlineOf(watched, EYE).edges, viewport, fill: 0.62 });
}
