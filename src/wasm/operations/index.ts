import type { Implementations } from '../../core/backend.js';
import type { Paged } from '../../core/pages.js';
import type { Pool } from '../pool.js';
import { clipLines } from './clip-lines.js';
import { clipTriangles } from './clip-triangles.js';
import { project } from './project.js';
import { rasterize } from './rasterize.js';
import { rasterizeTriangles } from './rasterize-triangles.js';
import { transform } from './transform.js';

export const IMPLEMENTATIONS: Implementations<Paged<number>, [pool: Pool]> = {
  transform,
  project,
  clipLines,
  clipTriangles,
  rasterize,
  rasterizeTriangles,
};
