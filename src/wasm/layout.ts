// What the host and the AssemblyScript agree on. `scripts/assemblyscript.ts` hands it to the compiler.
import { BLOCK } from '../core/bounds.js';
import { named, VIEW_WORDS } from '../core/layout.js';
import { REGION_WORDS } from '../core/region.js';

/** Vertices in a tile. Its input and output stay in the second-level cache between the kernel and the copies. */
export const TILE = 4096;

/** Triangles that a tile's output holds. A tile that yields more is taken up again where it stopped. */
export const OUTPUT_TRIANGLES = 2048;

/** How a tile's vertices lie in memory. */
export const Format = {
  /** Float32 x, y, z, 12 bytes apart. */
  packed: 0,
  /** The integers of an upload's grid, likewise. */
  grid: 1,
  /** Float32, `stride` bytes apart. */
  strided: 2,
  /** Float64, less `origin`. */
  wide: 3,
  /** Int32 times `scale` plus `offset`, less `origin`. */
  records: 4,
  /** Float64 vertices of one copy, `stride` of them, then 12 float64 for each instance. `skip` vertices are passed over. */
  copies: 5,
} as const;

/** The 32-bit words that head a task: one kernel's work on one tile. */
const TASK_FIELDS = [
  // 1 from when a worker is given the task until it has finished.
  'queued',
  // The kernel's place among the module's exports.
  'kernel',
  // The input. Where `page` is not 0, a worker first copies `bytes` from that address in the caller's thread's memory.
  'format',
  'input',
  'stride',
  'vertices',
  'skip',
  'page',
  'bytes',
  // The elements, and the index of the first.
  'count',
  'first',
  // What the kernel gives: its rows, and the elements that it got through.
  'rows',
  'finished',
  // Each column's area, and its bytes in a row.
  'area0',
  'area1',
  'area2',
  'size0',
  'size1',
  'size2',
  // The operation's settings.
  'step',
  'facing',
  'clipSpace',
  'pointSize',
  'keyIsDepth',
  'firstSource',
  'width',
  'height',
  // Where a mesh's vertices are kept.
  'packed',
  'placed',
] as const;

export type TaskField = (typeof TASK_FIELDS)[number];

/** Each field's offset in words. */
export const TASK = /* @__PURE__ */ Object.fromEntries(
  /* @__PURE__ */ TASK_FIELDS.map((name, word) => [name, word]),
) as Record<TaskField, number>;

/** The most bytes of input that a task takes. */
export const INPUT_BYTES: number = 32 * TILE;

const OUTPUT_BYTES = 88 * OUTPUT_TRIANGLES + 32 * TILE;

/** A slot holds a task, with its input and output. These are byte offsets; the first three are of three float64 each. */
export const Slot = {
  origin: 160,
  scale: 192,
  offset: 224,
  view: 256,
  input: 1024,
  output: 1024 + INPUT_BYTES + 1024,
  region: 1024 + INPUT_BYTES + 1024 + OUTPUT_BYTES,
  end: 1024 + INPUT_BYTES + 1024 + OUTPUT_BYTES + 64 * Math.ceil(REGION_WORDS / 16),
} as const;

/** Slots in each thread's memory: enough that a worker is never idle while the caller's thread does a tile of its own. */
export const SLOTS = 4;

export function compilerConstants(): Record<string, number> {
  return {
    ...named('TASK', TASK, 4),
    ...named('SLOT', Slot),
    ...named('FORMAT', Format),
    VIEW_BYTES: 4 * VIEW_WORDS,
    TILE,
    BLOCK,
    OUTPUT_TRIANGLES,
    SLOT_COUNT: SLOTS,
  };
}
