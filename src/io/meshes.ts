import type { Format } from './chunk.js';

export const MESH_FORMATS: Format[] = [];
