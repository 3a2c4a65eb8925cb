import clipper from '../../../wgsl/operations/clip_triangles.wgsl';
import draw from '../../../wgsl/operations/rasterize_triangles.wgsl';
import output from '../../../wgsl/output/pieces.wgsl';
import clear from '../../../wgsl/raster/clear.wgsl';
import plan from '../../../wgsl/raster/plan.wgsl';
import spans from '../../../wgsl/raster/spans.wgsl';
import { clipping } from '../compaction.js';
import type { GpuOperation, Stage } from '../shaders.js';

const PLAN: Stage = { name: 'plan', modules: () => [plan], over: 'once' };
const SMALL: Stage = { name: 'small triangles', modules: () => [draw], over: 'grid' };
const SPANS: Stage = { name: 'spans', modules: () => [spans], over: 'grid' };
/** One phase, as steps.wgsl has it. */
const PHASE = [PLAN, SMALL, PLAN, SPANS, PLAN, SPANS];
const clipped = /* @__PURE__ */ clipping(clipper, output);

/** No read-back can tell how many pieces there are, so it takes so few tiles at a time that the worst case fits. */
export const rasterizeTriangles: GpuOperation = {
  stages: [{ name: 'clear', modules: () => [clear], over: 'pixels' }, ...clipped.stages, ...PHASE, ...PHASE, ...PHASE],
  scratchWords: clipped.scratchWords,
  windowTiles: 128,
  // Each plane can add a vertex.
  mostPieces: ({ planes }) => (planes ? 13 : 7),
};
