import operation from '../../../wgsl/operations/clip_lines.wgsl';
import { clipping } from '../compaction.js';
import type { GpuOperation } from '../shaders.js';

export const clipLines: GpuOperation = clipping(operation);
