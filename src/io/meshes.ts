import type { Format } from './chunk.js';
import { glb } from './glb/glb.js';

export const MESH_FORMATS: Format[] = [glb];
