// The pages that list the nodes of the octree, as in the Cloud Optimized Point Cloud Specification 1.0.
import { LIMITS } from '../../bytes/limits.js';
import type { Range, RangeReader } from '../../bytes/ranges.js';
import { UINT64 } from '../../bytes/scalars.js';

/** A cube of the octree, and where its chunk of points is, or the page that lists it and what is under it. */
export interface Entry extends Range {
  level: number;
  /** Its place among the cubes of its level. */
  cell: number[];
  /** Its points, or `PAGE`. */
  count: number;
}

export const PAGE = -1;
const ENTRY_BYTES = 32;
/** A cell is three signed 32-bit numbers. */
const DEEPEST = 31;

/** Reads each page when it is first needed, and keeps it. */
export class Hierarchy {
  private readonly file: RangeReader;
  private readonly root: Entry;
  private readonly pages = new Map<Entry, Entry[]>();

  constructor(file: RangeReader, root: Range) {
    this.file = file;
    this.root = { ...root, level: 0, cell: [0, 0, 0], count: PAGE };
    this.check(this.root, root.start);
  }

  /** Whether the first page lists every node. */
  async isFlat(signal?: AbortSignal): Promise<boolean> {
    await this.load([this.root], signal);
    return !this.pages.get(this.root)?.some(({ count }) => count === PAGE);
  }

  /** The nodes with points that are `wanted`, in stored order. Nothing under an unwanted cube may be wanted. */
  async nodes(wanted: (entry: Entry) => boolean, signal?: AbortSignal): Promise<Entry[]> {
    const nodes: Entry[] = [];
    const met = new Set([this.root.start]);
    for (let pages = [this.root]; pages.length > 0; ) {
      await this.load(pages, signal);
      const entries = pages.flatMap((page) => this.pages.get(page) ?? []).filter(wanted);
      for (const entry of entries) {
        if (met.has(entry.start)) throw this.file.error('the COPC hierarchy leads here twice', entry.start);
        met.add(entry.start);
        if (entry.count !== PAGE) nodes.push(entry);
      }
      pages = entries.filter(({ count }) => count === PAGE).sort(byStart);
    }
    return nodes.sort(byStart);
  }

  private async load(pages: Entry[], signal?: AbortSignal): Promise<void> {
    const missing = pages.filter((page) => !this.pages.has(page));
    for await (const [page, bytes] of this.file.readAll(missing, signal)) {
      if (!this.pages.has(page)) this.pages.set(page, this.parse(page, bytes));
    }
  }

  private parse(page: Entry, bytes: Uint8Array): Entry[] {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const entries: Entry[] = [];
    for (let at = 0; at < bytes.length; at += ENTRY_BYTES) {
      const [level, x, y, z, size, count] = [0, 4, 8, 12, 24, 28].map((field) => view.getInt32(at + field, true));
      const entry = { level, cell: [x, y, z], start: UINT64.get(view, at + 16, true), size, count };
      if (count === 0) continue;
      const below = level - page.level;
      if (below < 0 || level > DEEPEST || entry.cell.some((place, axis) => place >> below !== page.cell[axis])) {
        throw this.file.error(`COPC node ${level}-${x}-${y}-${z} is outside the cube of its page`, page.start + at);
      }
      this.check(entry, page.start + at);
      entries.push(entry);
    }
    return entries;
  }

  private check({ start, size, count }: Entry, at: number): void {
    const shaped = count === PAGE ? size % ENTRY_BYTES === 0 : count > 0;
    if (!shaped || size < 0 || size > LIMITS.recordBytes) throw this.file.error('the COPC hierarchy is damaged', at);
    if (start + size > this.file.size) throw this.file.error('the COPC hierarchy leads past the end of the file', at);
  }
}

function byStart(a: Range, b: Range): number {
  return a.start - b.start;
}
