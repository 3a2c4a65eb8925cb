import {
  fitOrbit,
  frameOrbit,
  type Orbit,
  orbitView,
  turntableOrientation,
  type UpAxis,
  zoomOrbit,
} from '../camera/index.js';
import type { View, Viewport } from '../core/types.js';
import { sortedSample, trimmedRange } from './sample.js';

export type { UpAxis };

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
/** The share of the points that may lie beyond each side, so that stray returns do not shrink the picture. */
const STRAYS = 0.0005;
/** How many times as far out as the rest a stray may lie, and still be between the near and far planes. */
const REACH = 3;
const FILL = 0.88;
const SAMPLES = 50_000;

/** Surveys are float64 and have z up; models are float32 and mostly have y up. */
export function guessUp(positions: Float32Array | Float64Array): UpAxis {
  return positions instanceof Float64Array ? 'z' : 'y';
}

/** An orbit that fits packed `positions`, but for strays, into `viewport`. */
export function orbitCloud(positions: Float32Array | Float64Array, viewport: Viewport, framing: Framing): Orbit {
  const { up, azimuth = 30, elevation = 28, zoom = 1, hold = 0.5, viewAngle = 35 } = framing;
  const count = positions.length / 3;
  const ranges = [0, 1, 2].map((axis) => {
    const sample = sortedSample(count, (i) => positions[3 * i + axis]);
    return trimmedRange(sample, STRAYS);
  });
  const [min, max] = [0, 1].map((end) => ranges.map((range) => range[end]));
  const kept: number[] = [];
  for (let i = 0, length = Math.min(count, SAMPLES); i < length; i++) {
    const at = 3 * Math.floor((i * count) / length);
    const point = positions.subarray(at, at + 3);
    if (point.every((value, axis) => value >= min[axis] && value <= max[axis])) kept.push(...point);
  }

  const orientation = turntableOrientation({ azimuth: azimuth * RADIANS, elevation: elevation * RADIANS, up });
  const whole = frameOrbit({ min, max, orientation, viewAngle: viewAngle * RADIANS });
  const sphere = { ...whole.sphere, radius: REACH * whole.sphere.radius };
  const fitted = fitOrbit({ ...whole, sphere }, { positions: kept, viewport, fill: FILL });
  const { width, height } = viewport;
  return zoomOrbit(fitted, { factor: zoom, pointer: [width / 2, hold * height], viewport: { width, height } });
}

/** The view of `orbitCloud`. */
export function frameCloud(positions: Float32Array | Float64Array, viewport: Viewport, framing: Framing): View {
  return orbitView(orbitCloud(positions, viewport, framing), viewport);
}
