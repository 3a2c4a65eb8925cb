// Most triangles of a fine mesh are small and lie wholly in view: they are drawn from vertices that are placed once.
// The rest are listed, then clipped and drawn span by span. Both ways give a shared vertex the same subpixel.
import { cutTriangles } from './clip-triangles';
import { constant } from './lanes';
import { ROWS, SOURCES } from './memory';
import { scanSmall } from './scan-small';
import { scanSpans } from './scan-spans';
import { setting } from './task';
import { place } from './transform';
import { unpack } from './unpack';

/** The listed triangles that are clipped at a time, and the pixels after which the host gets a turn. */
const HANDFUL = 8;
const SLICE = 1 << 21;

const LISTED: usize = memory.data(4 * (TILE + 4), 16);
const CORNERS: usize = memory.data(36 * HANDFUL + 48, 16);
let nextListed: usize = 0;
let listEnd: usize = 0;
/** Of the open tile: its packed vertices, its indices or 0, and its first triangle's source. */
let vertices: usize = 0;
let indices: usize = 0;
let firstSource = 0;

/** Keeps a tile of a mesh's vertices, packed and placed, where the task's `packed` and `placed` say. */
export function placeVertices(input: usize, count: i32, first: i32): i32 {
  input = unpack(input);
  const packed: usize = setting(TASK_PACKED) + 12 * first;
  for (let at: usize = 0; at < usize(12 * count); at += 16) v128.store(packed + at, v128.load(input + at));
  place(input, count, setting(TASK_PLACED) + 16 * first);
  return 0;
}

/** Draws a tile's small triangles. Its input is their corners, or else their indices into what `placeVertices` kept. */
export function rasterizeTriangles(input: usize, count: i32, first: i32): i32 {
  let placed: usize = setting(TASK_PLACED);
  if (placed === 0) {
    vertices = unpack(input);
    indices = 0;
    placed = ROWS;
    place(vertices, 3 * count, placed);
  } else {
    vertices = setting(TASK_PACKED);
    indices = input;
    for (let at = 0; at < 48; at += 16) v128.store(input + 12 * count + at, i32x4.splat(0));
  }
  firstSource = setting(TASK_FIRST_SOURCE) + first;
  // The viewport may mirror.
  const mirrored = f32x4.extract_lane(f32x4.mul(constant(AT_SCALE), constant(AT_SCALE + 4)), 0) < 0;
  const unwanted = select(1, -1, mirrored) * setting(TASK_FACING);
  nextListed = LISTED;
  listEnd = scanSmall(placed, indices, count, firstSource, unwanted, LISTED);
  return 0;
}

/** Draws some of the triangles that the last tile left, and tells whether there are more. */
export function drawListed(): bool {
  for (let drawn: i64 = 0; nextListed < listEnd && drawn < SLICE; ) {
    const count = min(HANDFUL, i32(listEnd - nextListed) >> 2);
    for (let corner = 0; corner < 3 * count; corner++) {
      const at: usize = 3 * load<i32>(nextListed + 4 * (corner / 3)) + (corner % 3);
      v128.store(
        CORNERS + 12 * corner,
        v128.load(vertices + 12 * (indices === 0 ? at : load<usize>(indices + 4 * at))),
      );
    }
    for (let row = 0, rows = cutTriangles(CORNERS, count, 0); row < rows; row++) {
      drawn += scanSpans(ROWS + 48 * row, firstSource + load<i32>(nextListed + 4 * load<i32>(row << 2, SOURCES)));
    }
    nextListed += 4 * count;
  }
  return nextListed < listEnd;
}
