import type { VertexOperation } from '../../core/operations.js';
import type { GpuOperation } from '../shaders.js';
import { project } from './project.js';
import { rasterize } from './rasterize.js';
import { transform } from './transform.js';

/** The clippers' shaders are fetched at their first use, so an app that draws points does not pay for them. */
export const GPU_OPERATIONS: Record<VertexOperation, () => Promise<GpuOperation>> = {
  transform: async () => transform,
  project: async () => project,
  clipLines: async () => (await import('./clip-lines.js')).clipLines,
  clipTriangles: async () => (await import('./clip-triangles.js')).clipTriangles,
  rasterize: async () => rasterize,
  rasterizeTriangles: async () => (await import('./rasterize-triangles.js')).rasterizeTriangles,
};
