import { BLOCK, type Bounds, buildBounds, emptyBoxes } from './bounds.js';
import type { Call } from './call.js';
import { GRID_REACH, type Grid } from './constants.js';
import { gather, placeOf, type Stream, ZERO } from './geometry.js';
import { GRID_HOLE } from './layout.js';

/** A back end's own copy of a stream. */
export interface Stored {
  readonly length: number;
  release(): void;
}

/**
 * A stream stored as packed vertices of 12 bytes, in pages that each fit one allocation. A page repeats the
 * next one's first vertex, so that every primitive lies in one page.
 */
export interface Paged<Page> extends Stored {
  pages: Page[];
  pageLength: number;
  encoding: 'absolute' | Grid;
  bounds: Bounds;
}

/** Where a back end keeps pages. */
export interface Pager<Page> {
  readonly pageBytes: number;
  create(bytes: number): Page | Promise<Page>;
  /** Has read `words` by the time it returns. */
  write(page: Page, byteOffset: number, words: Int32Array<ArrayBuffer>): unknown;
  /** Waits until every write has arrived. */
  finish?(): Promise<void>;
  read?(page: Page, byteOffset: number, words: Int32Array<ArrayBuffer>): Promise<void>;
  release(page: Page): void;
}

/** Vertices converted at a time. */
const SLICE = 512 * BLOCK;

export async function storePages<Page>(stream: Stream, pager: Pager<Page>, call: Call): Promise<Paged<Page>> {
  const { length } = stream;
  const boxes = emptyBoxes(Math.max(1, Math.ceil(length / BLOCK)));
  let narrow = true;
  for (let first = 0; first < length; first += BLOCK) {
    narrow = measure(stream, first, Math.min(length, first + BLOCK + 1), boxes) && narrow;
    if (call.advance(0, BLOCK)) await call.pause();
  }
  const bounds = buildBounds(boxes);
  const encoding = narrow ? 'absolute' : gridOver(bounds[bounds.length - 1]);

  const pageLength = Math.floor((pager.pageBytes / 12 - 1) / BLOCK) * BLOCK;
  return writePages({ length, pageLength, encoding, bounds }, pager, call, (_page, _start, first, words) => {
    const count = words.length / 3;
    if (encoding === 'absolute') gather(stream, first, count, ZERO, new Float32Array(words.buffer), 0);
    else quantize(stream, first, count, encoding, words);
  });
}

/** Copies stored geometry from one back end's memory to another's. */
export function copyPages<From, To>(
  stored: Paged<From>,
  from: Pager<From>,
  to: Pager<To>,
  call: Call,
): Promise<Paged<To>> {
  return writePages(stored, to, call, (page, start, first, words) =>
    from.read?.(stored.pages[page], 12 * (first - start), words),
  );
}

/** `fill` gives the words of the vertices from `first` on, which lie in a page that begins with vertex `start`. */
async function writePages<Page>(
  layout: Omit<Paged<Page>, 'pages' | 'release'>,
  pager: Pager<Page>,
  call: Call,
  fill: (page: number, start: number, first: number, words: Int32Array<ArrayBuffer>) => unknown,
): Promise<Paged<Page>> {
  const { length, pageLength } = layout;
  const pages: Page[] = [];
  const release = (): void => {
    for (const page of pages.splice(0)) pager.release(page);
  };
  const slice = new Int32Array(3 * Math.min(SLICE, length));
  try {
    for (let start = 0; start < length; start += pageLength) {
      const end = Math.min(length, start + pageLength + 1);
      const page = await pager.create(12 * (end - start));
      pages.push(page);
      for (let first = start; first < end; first += SLICE) {
        call.check();
        const words = slice.subarray(0, 3 * Math.min(SLICE, end - first));
        await fill(pages.length - 1, start, first, words);
        await pager.write(page, 12 * (first - start), words);
        if (call.advance(0, words.length / 3)) await call.pause();
      }
    }
    await pager.finish?.();
  } catch (error) {
    release();
    throw error;
  }
  return { ...layout, pages, release };
}

/** Writes the box of one block, and tells whether float32 holds its finite vertices exactly. */
function measure(stream: Stream, first: number, end: number, boxes: Float64Array): boolean {
  const { positions } = stream;
  let [x0, y0, z0, x1, y1, z1] = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  let narrow = true;
  for (let i = first; i < end; i++) {
    const at = placeOf(stream, i);
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    if (!finiteInFloat32(x, y, z)) continue;
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
    narrow &&= Math.fround(x) === x && Math.fround(y) === y && Math.fround(z) === z;
  }
  boxes.set([x0, y0, z0, x1, y1, z1], (6 * first) / BLOCK);
  return narrow;
}

export function finiteInFloat32(x: number, y: number, z: number): boolean {
  return Math.fround(x) * 0 + Math.fround(y) * 0 + Math.fround(z) * 0 === 0;
}

function gridOver(box: Float64Array): Grid {
  const axes = [0, 1, 2];
  const centre = axes.map((axis) => (box[axis] + box[axis + 3]) / 2);
  // The centre was rounded, so measure to both ends.
  const step = axes.map((axis) => Math.max(centre[axis] - box[axis], box[axis + 3] - centre[axis]) / GRID_REACH);
  return { centre, step };
}

function quantize(stream: Stream, first: number, count: number, { centre, step }: Grid, out: Int32Array): void {
  const { positions } = stream;
  const [centreX, centreY, centreZ] = centre;
  const [perX, perY, perZ] = step.map((size) => (size > 0 ? 1 / size : 0));
  for (let i = 0; i < count; i++) {
    const at = placeOf(stream, first + i);
    const x = positions[at];
    const y = positions[at + 1];
    const z = positions[at + 2];
    out[3 * i] = finiteInFloat32(x, y, z) ? Math.floor((x - centreX) * perX + 0.5) : GRID_HOLE;
    out[3 * i + 1] = Math.floor((y - centreY) * perY + 0.5);
    out[3 * i + 2] = Math.floor((z - centreZ) * perZ + 0.5);
  }
}
