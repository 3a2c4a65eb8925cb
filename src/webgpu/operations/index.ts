import type { OperationName } from '../../core/operations.js';
import type { Stage } from '../shaders.js';
import { clipLines } from './clip-lines.js';
import { clipTriangles } from './clip-triangles.js';
import { project } from './project.js';
import { rasterize } from './rasterize.js';
import { transform } from './transform.js';

/** The kernels of each operation, in the order of their dispatch. The engine and the recorders both run these. */
export const STAGES: Record<OperationName, readonly Stage[]> = {
  transform,
  project,
  clipLines,
  clipTriangles,
  rasterize,
};
