import operation from '../../../wgsl/operations/clip_triangles.wgsl';
import output from '../../../wgsl/output/rows.wgsl';
import { clipping } from '../compaction.js';
import type { GpuOperation } from '../shaders.js';

export const clipTriangles: GpuOperation = clipping(operation, output);
