import draw from '../../../wgsl/operations/rasterize.wgsl';
import claim from '../../../wgsl/raster/claim.wgsl';
import clear from '../../../wgsl/raster/clear.wgsl';
import fill from '../../../wgsl/raster/fill.wgsl';
import { type GpuOperation, SHAPES } from '../shaders.js';
import { TILE } from '../structs.js';

export const rasterize: GpuOperation = {
  stages: [
    { name: 'clear', modules: () => [clear], over: 'pixels' },
    { name: 'draw', modules: () => [draw] },
    { name: 'claim', modules: () => [claim] },
    { name: 'fill', modules: () => [fill] },
  ],
  // As splats.wgsl lays them out.
  scratchWords: SHAPES.hardware.lanes + 6 * TILE,
  windowTiles: 1024,
};
