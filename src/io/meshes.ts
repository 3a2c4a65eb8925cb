import type { Format } from './chunk.js';
import { glb } from './glb/glb.js';
import { obj } from './obj/obj.js';
import { stl } from './stl/stl.js';

/** STL comes before OBJ, because a binary STL may have any text in its header. */
export const MESH_FORMATS: Format[] = [glb, stl, obj];
