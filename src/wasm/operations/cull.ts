import { type Frustum, type Instances, mayBeSeen } from '../../core/instances.js';
import { Format, INPUT_BYTES } from '../layout.js';
import type { Pool } from '../pool.js';
import type { Work } from '../task.js';

/** The bytes ahead of the matrices: the box, the anchor, and up to four groups of planes. */
const HEAD = 64 + 4 * 64;
/** The distance from a plane that has no direction, as at an infinite far plane. */
const FAR = 1e38;

/** As assembly/cull.ts reads it. Each plane is moved to the anchor, and scaled so that no coefficient exceeds 1. */
function headOf({ box, planes }: Frustum, anchor: readonly number[]): Float32Array {
  const head = new Float32Array(HEAD / 4);
  for (let axis = 0; axis < 3; axis++) {
    const centre = (box[axis] + box[axis + 3]) / 2;
    const half = (box[axis + 3] - box[axis]) / 2;
    head[axis] = centre;
    head[4 + axis] = half + 2 ** -19 * (half + Math.abs(centre));
  }
  head.set([...anchor, 1], 8);
  for (let i = 0; i < 16; i++) {
    const [a = 0, b = 0, c = 0, d = 0] = planes.slice(4 * i, 4 * i + 4);
    const size = Math.max(Math.abs(a), Math.abs(b), Math.abs(c));
    const moved = (a * anchor[0] + b * anchor[1] + c * anchor[2] + d) / size;
    const plane =
      size > 0 ? [a / size, b / size, c / size, Math.max(-FAR, Math.min(FAR, moved))] : [0, 0, 0, d < 0 ? -FAR : FAR];
    for (let j = 0; j < 4; j++) head[16 + 16 * (i >> 2) + 4 * j + (i & 3)] = plane[j];
  }
  return head;
}

/** `Packer.cull`. Float32 settles nearly every instance, and float64 those that lie near a plane or look wrong. */
export function cull(
  pool: Pool,
  instances: Instances,
  first: number,
  end: number,
  frustum: Frustum,
  out: Uint32Array,
): number {
  const { matrices } = instances;
  const wide = matrices.BYTES_PER_ELEMENT === 8;
  const anchor = wide ? frustum.anchor : frustum.anchor.map(Math.fround);
  const head = headOf(frustum, anchor);
  const bytes = 16 * matrices.BYTES_PER_ELEMENT;
  let kept = 0;
  const work: Work = {
    kernel: 'cull',
    columns: [['SOURCES', 4]],
    settings: { format: wide ? Format.wide : Format.packed, step: Math.ceil(frustum.planes.length / 16), skip: HEAD },
    stream: undefined,
    encoding: 'absolute',
    space: 'clip',
    step: 1,
    overhang: 0,
    origin: anchor,
    writeInput(tile, heap, at) {
      heap.words.f32.set(head, at / 4);
      (wide ? heap.f64 : heap.words.f32).set(
        matrices.subarray(16 * tile.first, 16 * (tile.first + tile.count)),
        (16 * (at + HEAD)) / bytes,
      );
    },
    deliver(tile, heap, [at], rows) {
      const { u32 } = heap.words;
      for (let row = at / 4; row < at / 4 + rows; row++) {
        const instance = tile.first + (u32[row] >>> 1);
        if (u32[row] & 1 || mayBeSeen(instances, instance, frustum)) out[kept++] = instance;
      }
    },
  };
  pool.run(work, first, end, Math.floor((INPUT_BYTES - HEAD) / bytes));
  return kept;
}
