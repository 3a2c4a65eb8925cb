export { clipLines } from './clip-lines';
export { clipTriangles } from './clip-triangles';
export { beginImage, clearImage, drawPoints, takePixels } from './image';
export { allocate, INPUT, OUTCODES, ROWS, release, SLOTS, SOURCES, WEIGHTS } from './memory';
export { project } from './project';
export { rasterize } from './rasterize';
export { measure, pack, quantize } from './store';
export { close, open } from './task';
export { transform } from './transform';
