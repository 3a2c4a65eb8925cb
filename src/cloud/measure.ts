import { checkPositions, type Positions } from './check.js';
import { SAMPLES, sortedSample, trimmedRange } from './sample.js';

export interface Measures {
  /** The corners of a box that holds all but strays. Zeros if no point is finite. */
  min: number[];
  max: number[];
  /** The packed positions of up to 50,000 points in that box. */
  sample: Float64Array;
  /** About how far apart neighbours would be on a surface that spans the points. */
  spacing: number;
}

/** The share of the points that may lie beyond each side, so that stray returns do not shrink the picture. */
const STRAYS = 0.0005;
/** Spacing leaves out this share on each side, since a sweep is dense in its middle and thin far out. */
const FRINGE = 0.1;

/** Where the bulk of packed `positions` lies, and how dense it is. It looks at a sample, so its cost is bounded. */
export function measureCloud(positions: Positions): Measures {
  const count = checkPositions(positions, 'positions').length / 3;
  const axes = [0, 1, 2].map((axis) => sortedSample(count, (i) => positions[3 * i + axis]));
  const [min, max] = [0, 1].map((end) => axes.map((sorted) => trimmedRange(sorted, STRAYS)[end]));
  const kept: number[] = [];
  for (let i = 0, length = Math.min(count, SAMPLES); i < length; i++) {
    const at = 3 * Math.floor((i * count) / length);
    const point = positions.subarray(at, at + 3);
    if (point.every((value, axis) => value >= min[axis] && value <= max[axis])) kept.push(...point);
  }
  const [, middle, longest] = axes
    .map((sorted) => trimmedRange(sorted, FRINGE))
    .map(([low, high]) => (high - low) / (1 - 2 * FRINGE))
    .sort((a, b) => a - b);
  return { min, max, sample: Float64Array.from(kept), spacing: Math.sqrt((middle * longest) / (count || 1)) };
}
