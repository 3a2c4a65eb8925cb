import { asCloud, type CloudInput } from './cloud.js';

export interface CloudSummary {
  count: number;
  triangles: number;
  /** Of the finite points; null if there are none. */
  min: number[] | null;
  max: number[] | null;
  attributes: string[];
  /** Of several files, each with the index of its first point. */
  files?: { name: string; first: number; count: number }[];
}

/** The exact counts and bounds, from one pass. */
export async function summarizeCloud(input: CloudInput): Promise<CloudSummary> {
  const cloud = asCloud(input);
  const [min, max] = [Infinity, -Infinity].map((start) => Float64Array.of(start, start, start));
  const files: Required<CloudSummary>['files'] = [];
  let [count, triangles] = [0, 0];
  for (const { cloud: file } of cloud.tiles ?? [{ cloud }]) {
    const first = count;
    const mesh = await file.mesh();
    for await (const { positions } of mesh ? [mesh] : file.chunks('Reading', [])) {
      count += positions.length / 3;
      extend(min, max, positions);
    }
    triangles += (mesh?.indices?.length ?? 0) / 3;
    files.push({ name: file.name, first, count: count - first });
  }
  const found = min[0] <= max[0];
  return {
    count,
    triangles,
    min: found ? [...min] : null,
    max: found ? [...max] : null,
    attributes: [...cloud.attributes],
    ...(cloud.tiles && { files }),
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
