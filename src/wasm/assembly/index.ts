export { clipLines } from './clip-lines';
export { clipTriangles, finished } from './clip-triangles';
export { allocate, INPUT, OUTCODES, ROWS, release, SOURCES, VIEW, WEIGHTS } from './memory';
export { project } from './project';
export { beginImage, clearImage, rasterize, takePixels } from './rasterize';
export { transform } from './transform';
