import { grouped } from '../core/errors.js';
import type { Cloud } from './cloud.js';
import { printable } from './terminal.js';

export interface Info {
  count: number;
  triangles: number;
  /** Of the finite points; null if there are none. */
  min: number[] | null;
  max: number[] | null;
  attributes: string[];
}

export async function infoOf(cloud: Cloud): Promise<Info> {
  const mesh = cloud.mayHaveFaces ? await cloud.whole('Reading') : undefined;
  const [min, max] = [Infinity, -Infinity].map((start) => Float64Array.of(start, start, start));
  let count = 0;
  for await (const { positions } of mesh ? [mesh] : cloud.chunks('Reading')) {
    count += positions.length / 3;
    extend(min, max, positions);
  }
  const found = min[0] <= max[0];
  return {
    count,
    triangles: (mesh?.indices?.length ?? 0) / 3,
    min: found ? [...min] : null,
    max: found ? [...max] : null,
    attributes: Object.keys(cloud.head.attributes),
  };
}

function extend(min: Float64Array, max: Float64Array, positions: Float32Array | Float64Array): void {
  for (let at = 0; at < positions.length; at += 3) {
    if (!Number.isFinite(0 * positions[at] + 0 * positions[at + 1] + 0 * positions[at + 2])) continue;
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], positions[at + axis]);
      max[axis] = Math.max(max[axis], positions[at + axis]);
    }
  }
}

/** Without the digits that only binary rounding put there. */
function decimal(value: number): number {
  const digits = [6, 7, 8, 9].find((each) => Math.fround(Number(value.toPrecision(each))) === value);
  return Number(value.toPrecision(digits ?? 14));
}

export function formatInfo({ count, triangles, min, max, attributes }: Info): string {
  const corner = (point: number[] | null): string => point?.map(decimal).join(', ') ?? 'none';
  const lines = {
    points: grouped(count),
    triangles: grouped(triangles),
    min: corner(min),
    max: corner(max),
    attributes: printable(attributes.join(', ')) || 'none',
  };
  return Object.entries(lines)
    .map(([label, text]) => label.padEnd(12) + text)
    .join('\n');
}
