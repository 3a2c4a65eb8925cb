import kernel from '../../../wgsl/operations/transform.wgsl';
import type { Stage } from '../shaders.js';

export const transform: readonly Stage[] = [{ name: 'transform', modules: () => [kernel] }];
