import operation from '../../../wgsl/operations/clip_triangles.wgsl';
import { compaction } from '../compaction.js';
import type { Stage } from '../shaders.js';

export const clipTriangles: readonly Stage[] = compaction(operation);
