import clipper from '../../../wgsl/operations/clip_triangles.wgsl';
import draw from '../../../wgsl/operations/rasterize_triangles.wgsl';
import output from '../../../wgsl/output/pieces.wgsl';
import clear from '../../../wgsl/raster/clear.wgsl';
import plan from '../../../wgsl/raster/plan.wgsl';
import { clipping } from '../compaction.js';
import type { GpuOperation, Stage } from '../shaders.js';

/** As steps.wgsl has them. */
const STEPS = 9;
const STEP: Stage[] = [
  { name: 'plan', modules: () => [plan], over: 'once' },
  { name: 'scan conversion', modules: () => [draw], over: 'grid' },
];
const clipped = /* @__PURE__ */ clipping(clipper, output);

/** No read-back can tell how many pieces there are, so it takes so few tiles at a time that the worst case fits. */
export const rasterizeTriangles: GpuOperation = {
  stages: [
    { name: 'clear', modules: () => [clear], over: 'pixels' },
    ...clipped.stages,
    ...Array.from({ length: STEPS }, () => STEP).flat(),
  ],
  scratchWords: clipped.scratchWords,
  windowTiles: 128,
  // Each plane can add a vertex.
  mostPieces: ({ planes }) => (planes ? 13 : 7),
};
