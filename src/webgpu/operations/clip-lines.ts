import operation from '../../../wgsl/operations/clip_lines.wgsl';
import { compaction } from '../compaction.js';
import type { Stage } from '../shaders.js';

export const clipLines: readonly Stage[] = compaction(operation);
