import type { VertexOperation } from '../../core/operations.js';
import type { GpuOperation } from '../shaders.js';
import { clipLines } from './clip-lines.js';
import { clipTriangles } from './clip-triangles.js';
import { project } from './project.js';
import { rasterize } from './rasterize.js';
import { rasterizeTriangles } from './rasterize-triangles.js';
import { transform } from './transform.js';

export const GPU_OPERATIONS: Record<VertexOperation, GpuOperation> = {
  transform,
  project,
  clipLines,
  clipTriangles,
  rasterize,
  rasterizeTriangles,
};
