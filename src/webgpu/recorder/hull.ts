import { hullOf } from '../../core/bounds.js';
import { type Folded, wordsOf } from '../../core/constants.js';
import { evaluate } from '../../core/equations.js';
import { HULL_WORD, HULL_WORDS } from '../structs.js';

const { f32, u32 } = /* @__PURE__ */ wordsOf(new ArrayBuffer(4 * HULL_WORDS));

/** The constants of `cull`, valid until the next call. Planes are moved to the eye in float64. */
export function hullWords(folded: Folded, box: readonly number[]): Uint32Array {
  const planes = hullOf(folded);
  const [x, y, z] = folded.anchor.map(Math.fround);
  f32.set([x, y, z], HULL_WORD.origin);
  for (let axis = 0; axis < 3; axis++) {
    f32[HULL_WORD.centre + axis] = (box[axis + 3] + box[axis]) / 2;
    f32[HULL_WORD.extent + axis] = (box[axis + 3] - box[axis]) / 2;
  }
  u32[HULL_WORD.count] = planes.length / 4;
  f32.set(planes, HULL_WORD.planes);
  for (let at = 0; at < planes.length; at += 4) f32[HULL_WORD.planes + at + 3] = evaluate(planes, at, x, y, z);
  return u32;
}
