import operation from '../../../wgsl/operations/project.wgsl';
import { compaction } from '../compaction.js';
import type { GpuOperation } from '../shaders.js';

export const project: GpuOperation = compaction(operation);
