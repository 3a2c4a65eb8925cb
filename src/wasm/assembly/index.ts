export { clipLines } from './lines';
export { allocate, INPUT, OUTCODES, ROWS, release, SOURCES, VIEW, WEIGHTS } from './memory';
export { project } from './project';
export { beginImage, clearImage, rasterize, takePixels } from './rasterize';
export { transform } from './transform';
export { clipTriangles, finished } from './triangles';
