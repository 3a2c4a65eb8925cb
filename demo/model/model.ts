import type { UpAxis } from 'clipspace/camera';
import { guessUp, type Measures, measureCloud, summarizeCloud } from 'clipspace/cloud';
import type { FileGeometry } from 'clipspace/io';

export interface Box {
  min: number[];
  max: number[];
}

/** Geometry from files, with what the viewer needs to draw it. */
export interface Model extends FileGeometry, Pick<Measures, 'sample' | 'spacing'> {
  name: string;
  count: number;
  /** The points in its files, which are more than `count` if it holds only a part. */
  total: number;
  up: UpAxis;
  /** The middle of the points, and a radius about it that holds all but far strays. */
  origin: number[];
  radius: number;
  /** The corners of the box that holds every finite point. */
  bounds: Box;
  /** Positions less `origin`. Float32 holds these finely even where it steps by half a metre in a survey's own. */
  offsets: Float32Array;
  /** What was passed over or in doubt when it was read. */
  warnings: string[];
}

/** How far out a stray point may lie and be drawn, in widths of the rest. */
const REACH = 8;

/** `whole` describes the files, where `geometry` is only a part of them. */
export async function prepareModel(
  name: string,
  geometry: FileGeometry,
  warnings: string[] = [],
  whole?: { count: number; bounds?: Box },
): Promise<Model> {
  const { positions, indices } = geometry;
  const { sample, spacing, ...bulk } = measureCloud(positions);
  if (sample.length === 0) throw new Error(`${name}: it holds no points with finite coordinates`);
  const { min, max } = whole?.bounds ?? bulk;
  const origin = min.map((low, axis) => (low + max[axis]) / 2);
  const sides = min.map((low, axis) => max[axis] - low);
  const reach = indices ? Infinity : REACH * Math.max(...sides);

  const offsets = new Float32Array(positions.length);
  let farthest = whole?.bounds ? Math.hypot(...sides) ** 2 / 4 : 0;
  for (let at = 0; at < positions.length; at += 3) {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      offsets[at + axis] = positions[at + axis] - origin[axis];
      squared += offsets[at + axis] ** 2;
    }
    if (squared > farthest && squared < Infinity) farthest = squared;
  }
  const radius = 1.01 * Math.min(Math.sqrt(farthest), reach) || 1;
  const { count, ...summary } = await summarizeCloud(geometry);
  const bounds = whole?.bounds ?? { min: summary.min ?? min, max: summary.max ?? max };
  const total = whole?.count ?? count;
  return {
    ...geometry,
    name,
    count,
    total,
    bounds,
    up: guessUp(geometry),
    origin,
    radius,
    offsets,
    sample,
    spacing,
    warnings,
  };
}
