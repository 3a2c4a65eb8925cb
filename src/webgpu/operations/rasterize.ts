import clear from '../../../wgsl/clear.wgsl';
import kernel from '../../../wgsl/operations/rasterize.wgsl';
import type { Stage } from '../shaders.js';

export const rasterize: readonly Stage[] = [
  { name: 'clear', modules: () => [clear] },
  { name: 'rasterize', modules: () => [kernel] },
];
