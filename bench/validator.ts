// Which check each operation's result gets, and how a result that repeats a valid one is spared it.

import { OPERATIONS, type OperationName } from '../src/core/operations.js';
import type { Numbers } from '../src/core/output.js';
import type { DepthImage, Points, Primitives, Transformed } from '../src/core/types.js';
import { compareToReference } from '../src/index.js';
import type { MeshScene } from './meshes.js';
import type { Scene, Soup } from './scenes.js';
import { checkPoints, checkTransformed } from './validate.js';
import { checkPrimitives } from './validate-clipping.js';
import { checkImage } from './validate-images.js';
import { checkTriangleImage } from './validate-triangles.js';

export type Result = Transformed | Points | Primitives | DepthImage;

function checkByReference({ positions, view }: Scene, result: Points): number {
  const { ok, messages } = compareToReference(positions, view, result, { cull: 'none' });
  if (!ok) throw new Error(messages.join('; '));
  return result.count;
}

const CHECKS: Record<OperationName, (scene: Scene, result: never) => number> = {
  transform: ({ positions, view }, result) => checkTransformed(positions, view, result),
  project: ({ positions, view }, result) => checkPoints(positions, view, result),
  clipLines: (soup, result) => checkPrimitives(soup as Soup, result),
  clipTriangles: (soup, result) => checkPrimitives(soup as Soup, result),
  rasterize: checkImage,
  rasterizeTriangles: (mesh, result) => checkTriangleImage(mesh as MeshScene, result),
  cull: checkByReference,
};

/** The part of each column that holds rows. */
export function columnsOf(operation: OperationName, result: Result): Numbers[] {
  const rows = 'count' in result ? result.count : result.width * result.height;
  const arrays = result as unknown as Record<string, Numbers>;
  return OPERATIONS[operation].columns.map(({ name, width }) => arrays[name].subarray(0, width * rows));
}

function hashOf(columns: Numbers[]): number {
  let hash = 0;
  for (const column of columns) {
    const { buffer, byteOffset, length } = column;
    const words = column.BYTES_PER_ELEMENT === 4 ? new Int32Array(buffer, byteOffset, length) : column;
    hash ^= length;
    for (let i = 0; i < length; i++) hash = Math.imul(((hash << 13) | (hash >>> 19)) ^ words[i], 0x9e3779b1);
  }
  return hash;
}

/**
 * A function that throws unless a result is right, and gives how many elements are visible. One with the hash of a
 * result that passed is not checked again. Each is then spoiled, so that a call cannot pass by leaving it alone.
 */
export function validator(
  operation: OperationName,
  scene: Scene,
  check = CHECKS[operation],
): (result: Result) => number {
  const passed = new Map<number, number>();
  return (result) => {
    const columns = columnsOf(operation, result);
    const hash = hashOf(columns);
    const visible = passed.get(hash) ?? check(scene, result as never);
    passed.set(hash, visible);
    for (const column of columns) column.fill(-2);
    return visible;
  };
}
