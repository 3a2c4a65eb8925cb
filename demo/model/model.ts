import type { UpAxis } from 'clipspace/camera';
import type { FileGeometry } from 'clipspace/io';
import { spread, usualRange } from './sample.js';

/** A file's geometry, with what the viewer needs to frame and draw it. */
export interface Model extends FileGeometry {
  name: string;
  count: number;
  /** A guess: most files do not say. */
  up: UpAxis;
  /** The middle of the points, and a radius about it that holds all but far strays. */
  origin: number[];
  radius: number;
  /** Positions less `origin`. Float32 holds these finely even where it steps by half a metre in a survey's own. */
  offsets: Float32Array;
  /** Packed positions of a few thousand points, with no strays. */
  sample: Float64Array;
  /** About how far apart neighbours would be on a surface that spans the points. */
  spacing: number;
}

/** The share of points on each side that does not count for framing, and how far out they may lie and be drawn. */
const STRAYS = 0.001;
const REACH = 8;

export function prepareModel(name: string, geometry: FileGeometry): Model {
  const { positions } = geometry;
  const count = positions.length / 3;
  const points = spread(count)
    .map((i) => [...positions.subarray(3 * i, 3 * i + 3)])
    .filter((point) => point.every(Number.isFinite));
  if (points.length === 0) throw new Error(`${name}: it holds no points with finite coordinates`);
  const axes = [0, 1, 2].map((axis) => points.map((point) => point[axis]));
  const ranges = axes.map((values) => usualRange(values, geometry.indices ? 0 : STRAYS));
  const inside = (point: number[]): boolean => ranges.every(([low, high], i) => point[i] >= low && point[i] <= high);
  const origin = ranges.map(([low, high]) => (low + high) / 2);
  const extents = ranges.map(([low, high]) => high - low);

  const offsets = new Float32Array(positions.length);
  let farthest = 0;
  for (let at = 0; at < positions.length; at += 3) {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      offsets[at + axis] = positions[at + axis] - origin[axis];
      squared += offsets[at + axis] ** 2;
    }
    if (squared > farthest && squared < Infinity) farthest = squared;
  }
  // Without the outer tenths, since a sweep is dense in its middle and thin far out.
  const cores = axes.map((values) => usualRange(values, 0.1));
  const [, middle, longest] = cores.map(([low, high]) => (high - low) / 0.8).sort((a, b) => a - b);
  // Surveys are float64, and ground is flattest along z; models and depth cameras mostly have y up.
  const flat = !geometry.indices && extents[2] < 0.35 * Math.min(extents[0], extents[1]);
  const survey = positions instanceof Float64Array && !geometry.indices;
  return {
    ...geometry,
    name,
    count,
    up: survey || flat || /\.stl$/i.test(name) ? 'z' : 'y',
    origin,
    radius: 1.01 * Math.min(Math.sqrt(farthest), REACH * Math.max(...extents)) || 1,
    offsets,
    sample: Float64Array.from(points.filter(inside).flat()),
    spacing: Math.sqrt((middle * longest) / count),
  };
}
