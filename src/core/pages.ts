import { BLOCK, type Bounds, buildBounds, emptyBoxes } from './bounds.js';
import type { Call } from './call.js';
import { GRID_REACH, type Grid } from './constants.js';
import { type Stream, ZERO } from './geometry.js';
import type { Box } from './instances.js';
import type { Packer } from './packer.js';

/** A back end's own copy of a stream. */
export interface Stored {
  readonly length: number;
  /** Around its finite vertices. */
  readonly box: Box;
  /** The host's own copy of a geometry that is small enough for its instances to be multiplied out. */
  small?: Stream | undefined;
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
  /** Words of a page itself, where the host can write there. Otherwise there is `write`. */
  window?(page: Page, byteOffset: number, words: number): Int32Array<ArrayBuffer>;
  /** Has read `words` by the time it returns. */
  write?(page: Page, byteOffset: number, words: Int32Array<ArrayBuffer>): unknown;
  /** Waits until every write has arrived. */
  finish?(): Promise<void>;
  read?(page: Page, byteOffset: number, words: Int32Array<ArrayBuffer>): Promise<void>;
  release(page: Page): void;
}

/** Vertices converted at a time. */
const SLICE = 1024 * BLOCK;

/** The box of each block, and whether float32 holds every finite vertex exactly. */
export async function measureBlocks(
  stream: Stream,
  packer: Packer,
  call: Call,
): Promise<{ boxes: Float64Array; narrow: boolean }> {
  const { length } = stream;
  const boxes = emptyBoxes(Math.max(1, Math.ceil(length / BLOCK)));
  let narrow = true;
  for (let first = 0; first < length; first += SLICE) {
    const end = Math.min(length, first + SLICE);
    narrow = packer.measure(stream, first, end, boxes) && narrow;
    if (call.advance(0, end - first)) await call.pause();
  }
  return { boxes, narrow };
}

export async function storePages<Page>(
  stream: Stream,
  packer: Packer,
  pager: Pager<Page>,
  call: Call,
): Promise<Paged<Page>> {
  const { length } = stream;
  const { boxes, narrow } = await measureBlocks(stream, packer, call);
  const bounds = buildBounds(boxes);
  const box = bounds[bounds.length - 1];
  const encoding = narrow ? 'absolute' : gridOver(box);

  const pageLength = Math.floor((pager.pageBytes / 12 - 1) / BLOCK) * BLOCK;
  return writePages({ length, box, pageLength, encoding, bounds }, pager, call, (_page, _start, first, words) => {
    packer.pack(stream, first, words.length / 3, encoding === 'absolute' ? ZERO : encoding, words);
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
  const slice = new Int32Array(pager.window ? 0 : 3 * Math.min(SLICE, length));
  try {
    for (let start = 0; start < length; start += pageLength) {
      const end = Math.min(length, start + pageLength + 1);
      const page = await pager.create(12 * (end - start));
      pages.push(page);
      for (let first = start; first < end; first += SLICE) {
        call.check();
        const size = 3 * Math.min(SLICE, end - first);
        const words = pager.window?.(page, 12 * (first - start), size) ?? slice.subarray(0, size);
        await fill(pages.length - 1, start, first, words);
        await pager.write?.(page, 12 * (first - start), words);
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

function gridOver(box: Float64Array): Grid {
  const axes = [0, 1, 2];
  const centre = axes.map((axis) => (box[axis] + box[axis + 3]) / 2);
  // The centre was rounded, so measure to both ends.
  const step = axes.map((axis) => Math.max(centre[axis] - box[axis], box[axis + 3] - centre[axis]) / GRID_REACH);
  return { centre, step };
}
