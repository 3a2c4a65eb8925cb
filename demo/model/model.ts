import type { UpAxis } from 'clipspace/camera';
import { guessUp, type Measures, measureCloud } from 'clipspace/cloud';
import type { FileGeometry } from 'clipspace/io';

/** Geometry from files, with what the viewer needs to draw it. */
export interface Model extends FileGeometry, Pick<Measures, 'sample' | 'spacing'> {
  name: string;
  count: number;
  up: UpAxis;
  /** The middle of the points, and a radius about it that holds all but far strays. */
  origin: number[];
  radius: number;
  /** Positions less `origin`. Float32 holds these finely even where it steps by half a metre in a survey's own. */
  offsets: Float32Array;
  /** What was passed over or in doubt when it was read. */
  warnings: string[];
}

/** How far out a stray point may lie and be drawn, in widths of the rest. */
const REACH = 8;

export function prepareModel(name: string, geometry: FileGeometry, warnings: string[] = []): Model {
  const { positions, indices } = geometry;
  const { min, max, sample, spacing } = measureCloud(positions);
  if (sample.length === 0) throw new Error(`${name}: it holds no points with finite coordinates`);
  const origin = min.map((low, axis) => (low + max[axis]) / 2);
  const reach = indices ? Infinity : REACH * Math.max(...min.map((low, axis) => max[axis] - low));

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
  const radius = 1.01 * Math.min(Math.sqrt(farthest), reach) || 1;
  const count = positions.length / 3;
  return { ...geometry, name, count, up: guessUp(geometry), origin, radius, offsets, sample, spacing, warnings };
}
