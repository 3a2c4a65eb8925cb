import { mat4d, vec3d } from 'wgpu-matrix';
import type { View, Viewport } from '../core/types.js';
import { sortedSample, trimmedRange } from './sample.js';

export type UpAxis = 'y' | 'z';

export interface Framing {
  up: UpAxis;
  /** Degrees counter-clockwise about the up axis, from the front (−y when z is up, +z when y is). Default 30. */
  azimuth?: number;
  /** Degrees above the horizon. Default 28. */
  elevation?: number;
  /** 1, the default, fits the cloud; 2 halves the distance to its middle, and keeps its top in view. */
  zoom?: number;
}

const RADIANS = Math.PI / 180;
const FIELD_OF_VIEW = 35 * RADIANS;
/** The share of the points that may lie beyond each side, so that stray returns do not shrink the picture. */
const STRAYS = 0.0005;
const FILL = 0.88;

/** Surveys are float64 and have z up; models are float32 and mostly have y up. */
export function guessUp(positions: Float32Array | Float64Array): UpAxis {
  return positions instanceof Float64Array ? 'z' : 'y';
}

/** A perspective view that fits packed `positions` into `viewport`. */
export function frameCloud(positions: Float32Array | Float64Array, viewport: Viewport, framing: Framing): View {
  const { azimuth = 30, elevation = 28, zoom = 1 } = framing;
  const level = Math.cos(elevation * RADIANS);
  const [east, south] = [level * Math.sin(azimuth * RADIANS), level * Math.cos(azimuth * RADIANS)];
  const rise = Math.sin(elevation * RADIANS);
  const back = framing.up === 'z' ? [east, -south, rise] : [east, rise, south];
  const right = vec3d.normalize(vec3d.cross(framing.up === 'z' ? [0, 0, 1] : [0, 1, 0], back));
  const up = vec3d.cross(back, right);

  const extent = (axis: ArrayLike<number>): [number, number] => {
    const [x, y, z] = Array.from(axis);
    const along = (i: number): number => x * positions[3 * i] + y * positions[3 * i + 1] + z * positions[3 * i + 2];
    return trimmedRange(sortedSample(positions.length / 3, along), STRAYS);
  };
  // Slides a pair of the frustum's sides onto the cloud, and gives where they meet: across, and towards the viewer.
  const apex = (axis: Float64Array, slope: number): [number, number] => {
    const high = extent(vec3d.addScaled(axis, back, slope))[1];
    const low = extent(vec3d.addScaled(axis, back, -slope))[0];
    return [(high + low) / 2, (high - low) / (2 * slope)];
  };
  const aspect = viewport.width / viewport.height;
  const slope = FILL * Math.tan(FIELD_OF_VIEW / 2);
  const [x, fitsWidth] = apex(right, slope * aspect);
  const [centred, fitsHeight] = apex(up, slope);
  const [farthest, nearest] = extent(back);
  const middle = (farthest + nearest) / 2;
  const fit = Math.max(fitsWidth, fitsHeight, nearest + 0.1 * (nearest - farthest)) - middle;
  // A single point has no size to take a distance from.
  const distance = (fit > 1e-9 * Math.abs(middle) ? fit : 1) / zoom;
  const y = centred + slope * Math.max(fitsHeight - middle - distance, 0);

  // biome-ignore format: one column a line
  const worldToEye = [
    right[0], up[0], back[0], 0,
    right[1], up[1], back[1], 0,
    right[2], up[2], back[2], 0,
    -x, -y, -(middle + distance), 1,
  ];
  const projection = mat4d.perspective(FIELD_OF_VIEW, aspect, distance / 100, 4 * (distance + middle - farthest));
  return { matrix: mat4d.multiply(projection, worldToEye), viewport };
}
