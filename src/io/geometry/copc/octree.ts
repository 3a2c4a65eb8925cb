// A COPC file is LAZ whose chunks are the nodes of an octree. Each level halves the spacing of the points above it.
import { grouped } from '../../../core/errors.js';
import { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { RangeReader } from '../../bytes/ranges.js';
import { INT64, UINT64 } from '../../bytes/scalars.js';
import { type Supply, supplyOf } from '../../bytes/source.js';
import { HEAD_BYTES } from '../../bytes/url.js';
import { fixedString } from '../../text/characters.js';
import { AT, type LasHeader, readHeader } from '../las/header.js';
import { FIRST_EXTENDED_FORMAT } from '../las/layouts.js';
import { checkCompression } from '../las/laz.js';
import { MOST_TABLE_BYTES, varyingChunks } from '../las/laz-table.js';
import { warnOfHeader } from '../las/records.js';
import type { Sight } from '../sight.js';
import { type Entry, Hierarchy } from './hierarchy.js';

/** A node with points. */
export interface OctreeNode extends Entry {
  /** The index in the file of its first point. */
  first: number;
}

/** Offsets of the info record, which must be the first. */
const INFO = { user: 377, id: 393, centre: 429, halfSide: 453, spacing: 461, root: 469, rootSize: 477, end: 589 };
/** The points start with the offset of the table of chunks. */
const POINTER_BYTES = 8;

/** How far the header's bounds may be rounded outwards, as a share of the cube's side. */
const SLACK = 0.01;

/** By where each chunk starts. */
type Numbering = Map<number, { first: number; count: number }>;

export class Octree {
  readonly file: RangeReader;
  readonly header: LasHeader;
  /** Between the points of level 0. */
  readonly spacing: number;
  private readonly corner: number[];
  private readonly side: number;
  private readonly tableStart: number;
  private readonly hierarchy: Hierarchy;
  private numbering: Numbering | undefined;

  /** Reads the header alone, and leaves the supply where it is. Nothing if it cannot seek, or is not COPC. */
  static async open(
    supply: Supply,
    name: string,
    warn?: (message: string) => void,
    signal?: AbortSignal,
  ): Promise<Octree | undefined> {
    const file = new RangeReader(supply, name);
    if (file.size < INFO.end) return undefined;
    let bytes = await file.read({ start: 0, size: Math.min(HEAD_BYTES, file.size) }, signal);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const marked = fixedString(bytes, INFO.user, 16) === 'copc' && view.getUint16(INFO.id, true) === 1;
    if (fixedString(bytes, 0, 4) !== 'LASF' || !marked) return undefined;
    const size = view.getUint32(AT.pointsStart, true) + POINTER_BYTES;
    if (size > Math.min(file.size, LIMITS.recordBytes)) return undefined;
    if (size > bytes.length) bytes = await file.read({ start: 0, size }, signal);
    const reader = new ByteReader(supplyOf(bytes), name, warn);
    const header = await readHeader(reader);
    // A program that converts a file may keep a record that no longer holds.
    if (!header.compressed || header.format < FIRST_EXTENDED_FORMAT) return undefined;
    checkCompression(reader, header);
    warnOfHeader(reader, header);
    return new Octree(file, header, view, INT64.get(reader.view(), 0, true));
  }

  private constructor(file: RangeReader, header: LasHeader, head: DataView, tableStart: number) {
    this.file = file;
    this.header = header;
    this.tableStart = tableStart;
    this.spacing = head.getFloat64(INFO.spacing, true);
    this.side = 2 * head.getFloat64(INFO.halfSide, true);
    this.corner = [0, 8, 16].map((axis) => head.getFloat64(INFO.centre + axis, true) - this.side / 2);
    if (!(this.side >= 0 && this.corner.every(Number.isFinite))) {
      throw file.error('the COPC record has no valid cube', INFO.centre);
    }
    // A program that moves the points may mend the header's bounds, and not the cube.
    const astray = (value: number, axis: number): boolean =>
      Math.abs(value - this.corner[axis] - this.side / 2) > (0.5 + SLACK) * this.side + Math.abs(header.scale[axis]);
    if (header.count > 0 && (header.min.some(astray) || header.max.some(astray))) {
      throw file.error("the header's bounds reach out of the COPC cube", INFO.centre);
    }
    const [start, size] = [INFO.root, INFO.rootSize].map((at) => UINT64.get(head, at, true));
    this.hierarchy = new Hierarchy(file, { start, size });
  }

  /** A node's cube. A writer may place a point before it rounds it, so there is a margin of the file's scale. */
  boxOf({ level, cell }: Entry): number[] {
    const side = this.side / 2 ** level;
    const [low, high] = [0, 1].map((end) =>
      cell.map(
        (place, axis) => this.corner[axis] + (place + end) * side + (2 * end - 1) * Math.abs(this.header.scale[axis]),
      ),
    );
    return [...low, ...high];
  }

  /** How many pixels apart the points in a node's cube are without that node. */
  gapOf(entry: Entry, sight: Sight): number {
    if (entry.level === 0 || !(this.spacing > 0)) return Infinity;
    // Land fills little of a cube's height.
    const { min, max } = this.header;
    const box = this.boxOf(entry).map((side, i) => Math.min(Math.max(side, min[i % 3]), max[i % 3]));
    const gap = (this.spacing / 2 ** (entry.level - 1)) * sight.magnification(box);
    return Number.isNaN(gap) ? Infinity : gap;
  }

  /** The nodes that a view needs, or else all, in stored order. */
  async select(sight: Sight | undefined, signal?: AbortSignal): Promise<OctreeNode[]> {
    this.numbering ??= await this.number(signal);
    const wanted = (entry: Entry): boolean =>
      !sight || (sight.maySee(this.boxOf(entry)) && (!sight.detail || this.gapOf(entry, sight) > sight.detail));
    return (await this.hierarchy.nodes(wanted, signal)).map((entry) => {
      const chunk = this.numbering?.get(entry.start);
      if (chunk?.count === entry.count) return { ...entry, first: chunk.first };
      throw this.file.error('the COPC hierarchy and the table of chunks disagree about this chunk', entry.start);
    });
  }

  /**
   * A point's index needs the count of every chunk before it. The table of chunks has them in a few bytes each, which
   * spares reading the pages that are out of sight.
   */
  private async number(signal?: AbortSignal): Promise<Numbering> {
    const { header, file, hierarchy } = this;
    const listed = (await hierarchy.isFlat(signal)) ? undefined : await this.table(signal);
    const numbering: Numbering = new Map();
    let first = 0;
    for (const { start, count } of listed ?? (await hierarchy.nodes(() => true, signal))) {
      numbering.set(start, { first, count });
      first += count;
    }
    if (first === header.count) return numbering;
    const problem = `the header promises ${grouped(header.count)} points, and the COPC hierarchy ${grouped(first)}`;
    throw file.error(problem, AT.count);
  }

  private async table(signal?: AbortSignal): Promise<{ start: number; count: number }[] | undefined> {
    const { header, file, tableStart } = this;
    const size = Math.min(Math.min(header.pointsEnd, file.size) - tableStart, MOST_TABLE_BYTES);
    if (tableStart <= header.pointsStart || size <= 0) return undefined;
    const bytes = await file.read({ start: tableStart, size }, signal);
    return varyingChunks(bytes, header.pointsStart + POINTER_BYTES, tableStart, header.count);
  }
}
