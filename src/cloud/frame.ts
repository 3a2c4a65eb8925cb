import {
  fitOrbit,
  frameOrbit,
  type Orbit,
  orbitView,
  turntableOrientation,
  type UpAxis,
  zoomOrbit,
} from '../camera/index.js';
import { finite, object, positive } from '../core/check.js';
import { bad } from '../core/errors.js';
import type { View, Viewport } from '../core/types.js';
import { checkUp, type Positions } from './check.js';
import { measureCloud } from './measure.js';

export interface Framing {
  up: UpAxis;
  /** Degrees counter-clockwise about the up axis, from the front (−y when z is up, +z when y is). Default 30. */
  azimuth?: number;
  /** Degrees above the horizon. Default 28. */
  elevation?: number;
  /** 1, the default, fits the cloud; 2 halves the distance to its middle. */
  zoom?: number;
  /** The line of the picture that stays put under `zoom`, from 0 at the top to 1 at the bottom. Default 0.5. */
  hold?: number;
  /** Degrees across the picture's shorter side. Default 35. */
  viewAngle?: number;
}

const RADIANS = Math.PI / 180;
/** How many times as far out as the rest a stray may lie, and still be between the near and far planes. */
const REACH = 3;
const FILL = 0.88;

/** An orbit that fits packed `positions`, but for strays, into `viewport`. */
export function orbitCloud(positions: Positions, viewport: Viewport, framing: Framing): Orbit {
  const { up, azimuth = 30, elevation = 28, zoom = 1, hold = 0.5, viewAngle = 35 } = object(framing, 'framing');
  if (!checkUp(up)) throw bad('up', "is missing; expected 'y' or 'z'");
  for (const [field, value] of Object.entries({ azimuth, elevation, hold, viewAngle })) finite(value, field);
  positive(zoom, 'zoom');
  const { min, max, sample } = measureCloud(positions);
  const orientation = turntableOrientation({ azimuth: azimuth * RADIANS, elevation: elevation * RADIANS, up });
  const whole = frameOrbit({ min, max, orientation, viewAngle: viewAngle * RADIANS });
  const sphere = { ...whole.sphere, radius: REACH * whole.sphere.radius };
  const fitted = fitOrbit({ ...whole, sphere }, { positions: sample, viewport, fill: FILL });
  const { width, height } = viewport;
  return zoomOrbit(fitted, { factor: zoom, pointer: [width / 2, hold * height], viewport: { width, height } });
}

/** The view of `orbitCloud`. */
export function frameCloud(positions: Positions, viewport: Viewport, framing: Framing): View {
  return orbitView(orbitCloud(positions, viewport, framing), viewport);
}
