import kernel from '../../../wgsl/operations/transform.wgsl';
import type { GpuOperation } from '../shaders.js';

export const transform: GpuOperation = { stages: [{ name: 'transform', modules: () => [kernel] }], scratchWords: 0 };
