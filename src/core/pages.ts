import { BLOCK, type Bounds, buildBounds, emptyBoxes } from './bounds.js';
import type { Call } from './call.js';
import { GRID_REACH, type Grid } from './constants.js';
import { grouped } from './errors.js';
import { type Stream, ZERO } from './geometry.js';
import type { Box } from './instances.js';
import { allocate } from './output.js';
import type { Packer } from './packer.js';
import { type Blocks, measureSorted, readSorted, SPATIAL_BLOCK } from './spatial/blocks.js';
import type { UploadOptions } from './types.js';

export type Order = NonNullable<UploadOptions['order']>;

/** A back end's own copy of a stream. */
export interface Stored {
  readonly length: number;
  /** Around its finite vertices. */
  readonly box: Box;
  /** The host's own copy of a geometry that is small enough for its instances to be multiplied out. */
  small?: Stream | undefined;
  /** Only a spatial upload has them. */
  readonly blocks?: Blocks;
  release(): void;
}

/**
 * A stream stored as packed vertices of 12 bytes, in pages that each fit one allocation. A page repeats the
 * next one's first vertex, so that every primitive lies in one page.
 */
export interface Paged<Page> extends Stored {
  pages: Page[];
  /** Of a spatial upload, whose pages repeat nothing: for each page, the caller's index of each of its points. */
  sources: Page[];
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

/** Vertices converted at a time: whole blocks, of either kind. */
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

/** The boxes of a stream, and how its vertices are stored without loss. */
export async function survey(
  stream: Stream,
  packer: Packer,
  call: Call,
): Promise<Pick<Paged<never>, 'length' | 'box' | 'bounds' | 'encoding'>> {
  const { boxes, narrow } = await measureBlocks(stream, packer, call);
  const bounds = buildBounds(boxes);
  const box = bounds[bounds.length - 1];
  return { length: stream.length, box, bounds, encoding: narrow ? 'absolute' : gridOver(box) };
}

export async function storePages<Page>(
  stream: Stream,
  order: Order,
  packer: Packer,
  pager: Pager<Page>,
  call: Call,
): Promise<Paged<Page>> {
  const layout = await survey(stream, packer, call);
  const { box, encoding } = layout;
  const block = order === 'given' ? BLOCK : SPATIAL_BLOCK;
  const pageLength = Math.max(1, Math.floor((pager.pageBytes / 12 - 1) / block)) * block;
  if (order === 'given') {
    return writePages({ ...layout, pageLength }, pager, call, (_what, first, words) => {
      packer.pack(stream, first, words.length / 3, encoding === 'absolute' ? ZERO : encoding, words);
    });
  }
  const { sortPoints } = await import('./spatial/sort.js');
  const sorted = await sortPoints(stream, box, encoding, packer, call);
  const blocks = await measureSorted(sorted, call);
  return writePages({ ...layout, bounds: blocks.bounds, blocks, pageLength }, pager, call, (what, first, words) =>
    readSorted(sorted, what, first, words),
  );
}

/** Copies stored geometry from one back end's memory to another's. */
export function copyPages<From, To>(
  stored: Paged<From>,
  from: Pager<From>,
  to: Pager<To>,
  call: Call,
): Promise<Paged<To>> {
  return writePages(stored, to, call, (what, first, words, page) => {
    const { list, width } = COLUMNS[what];
    return from.read?.(stored[list][page], 4 * width * (first - page * stored.pageLength), words);
  });
}

/** The caller's index of each point of a spatial upload. */
export async function readSources<Page>(stored: Paged<Page>, pager: Pager<Page>, call: Call): Promise<Uint32Array> {
  const { length, pageLength, sources } = stored;
  const all = allocate(`the order of ${grouped(length)} points`, () => new Int32Array(length));
  for (const [i, page] of sources.entries()) {
    const own = all.subarray(i * pageLength, (i + 1) * pageLength);
    if (pager.window) own.set(pager.window(page, 0, own.length));
    else await pager.read?.(page, 0, own);
    call.check();
  }
  return new Uint32Array(all.buffer);
}

/** Where each column is kept, and its words for a vertex. */
const COLUMNS = { positions: { list: 'pages', width: 3 }, sources: { list: 'sources', width: 1 } } as const;

/** `fill` gives one column's words for the vertices from `first` on, which lie in one page. */
async function writePages<Page>(
  layout: Omit<Paged<Page>, 'pages' | 'sources' | 'release'>,
  pager: Pager<Page>,
  call: Call,
  fill: (what: keyof typeof COLUMNS, first: number, words: Int32Array<ArrayBuffer>, page: number) => unknown,
): Promise<Paged<Page>> {
  const { length, pageLength, blocks } = layout;
  const lists: Pick<Paged<Page>, 'pages' | 'sources'> = { pages: [], sources: [] };
  const release = (): void => {
    for (const page of [...lists.pages.splice(0), ...lists.sources.splice(0)]) pager.release(page);
  };
  const slice = new Int32Array(pager.window ? 0 : 3 * Math.min(SLICE, length));
  try {
    for (let start = 0; start < length; start += pageLength) {
      const end = Math.min(length, start + pageLength + (blocks ? 0 : 1));
      for (const what of blocks ? (['positions', 'sources'] as const) : (['positions'] as const)) {
        const { list, width } = COLUMNS[what];
        const page = await pager.create(4 * width * (end - start));
        lists[list].push(page);
        for (let first = start; first < end; first += SLICE) {
          call.check();
          const [at, count] = [4 * width * (first - start), Math.min(SLICE, end - first)];
          const words = pager.window?.(page, at, width * count) ?? slice.subarray(0, width * count);
          await fill(what, first, words, start / pageLength);
          await pager.write?.(page, at, words);
          if (call.advance(0, count)) await call.pause();
        }
      }
    }
    await pager.finish?.();
  } catch (error) {
    release();
    throw error;
  }
  return { ...layout, ...lists, release };
}

function gridOver(box: Float64Array): Grid {
  const axes = [0, 1, 2];
  const centre = axes.map((axis) => (box[axis] + box[axis + 3]) / 2);
  // The centre was rounded, so measure to both ends.
  const step = axes.map((axis) => Math.max(centre[axis] - box[axis], box[axis + 3] - centre[axis]) / GRID_REACH);
  return { centre, step };
}
