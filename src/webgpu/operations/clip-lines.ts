import curves from '../../../wgsl/operations/clip_curves.wgsl';
import operation from '../../../wgsl/operations/clip_lines.wgsl';
import { clipping, tracing } from '../compaction.js';
import type { GpuOperation } from '../shaders.js';

export const clipLines: GpuOperation = { ...clipping(operation), bent: tracing(curves) };
