import operation from '../../../wgsl/operations/project.wgsl';
import { compaction } from '../compaction.js';
import type { Stage } from '../shaders.js';

export const project: readonly Stage[] = compaction(operation);
