import { grouped } from '../../../core/errors.js';
import type { ByteReader } from '../../bytes/byte-reader.js';
import { LIMITS } from '../../bytes/limits.js';
import { INT32, type Scalar, UINT8, UINT32 } from '../../bytes/scalars.js';
import type { FaceSink } from '../shared/faces.js';
import type { Element } from './element.js';
import { faceSink } from './faces.js';
import type { PlyHeader } from './header.js';

/** A record is runs of single values with lists between them. */
export interface RecordShape {
  lists: { before: number; lengthType: Scalar; type: Scalar; isCorners: boolean }[];
  /** Bytes of single values after the last list. */
  after: number;
  /** Bytes of all single values. */
  fixed: number;
}

export function shapeOf({ properties, corners }: Element): RecordShape {
  const shape: RecordShape = { lists: [], after: 0, fixed: 0 };
  for (const property of properties) {
    const { type, lengthType } = property;
    if (lengthType) {
      shape.lists.push({ before: shape.after, lengthType, type, isCorners: property === corners });
      shape.after = 0;
    } else {
      shape.after += type.size;
      shape.fixed += type.size;
    }
  }
  return shape;
}

/** Nearly every mesh has one list a face, of a byte's length and 32-bit indices. */
export function hasUsualFaces({ lists }: RecordShape): boolean {
  const { isCorners, lengthType, type } = lists[0];
  return lists.length === 1 && isCorners && lengthType === UINT8 && (type === INT32 || type === UINT32);
}

/** Steps through binary records that have lists. */
export class RecordWalker {
  readonly faces?: FaceSink;
  /** The least length of the record that did not fit. */
  needed = 0;
  private readonly reader: ByteReader;
  private readonly shape: RecordShape;
  private readonly little: boolean;
  /** Where the current record starts in the reader's window. */
  private at = 0;
  /** The lengths of the current record's lists. */
  private readonly lengths: Uint32Array;

  constructor(reader: ByteReader, header: PlyHeader, element: Element, shape: RecordShape) {
    this.reader = reader;
    this.shape = shape;
    this.little = header.little;
    this.lengths = new Uint32Array(shape.lists.length);
    if (element.corners) {
      this.faces = faceSink(reader, element, header.vertex.count, (problem, code) =>
        reader.error(problem, reader.position + this.at, code),
      );
    }
  }

  /**
   * Consumes up to `most` records that lie wholly in the window's first `size` bytes, and returns how many.
   * Their corners go to `faces`, and their single values are packed into `singles`.
   */
  walk(most: number, size: number, singles?: Uint8Array): number {
    const { reader, shape } = this;
    const view = reader.view();
    this.at = 0;
    let records = this.walkUsualFaces(view, most, size);
    for (; records < most; records++) {
      const length = this.measure(view, size);
      if (length > size - this.at) {
        this.needed = length;
        break;
      }
      if (this.faces) this.readCorners(view, this.faces);
      if (singles) this.copySingles(singles, records * shape.fixed);
      this.at += length;
    }
    reader.advance(this.at);
    return records;
  }

  /** A loop that knows only the types of `hasUsualFaces`. */
  private walkUsualFaces(view: DataView, most: number, size: number): number {
    const { faces, little } = this;
    const { lists, after } = this.shape;
    const { before, type } = lists[0];
    if (!faces || !hasUsualFaces(this.shape)) return 0;
    const signed = type === INT32;
    let records = 0;
    for (; records < most && this.at + before < size; records++) {
      const length = view.getUint8(this.at + before);
      const first = this.at + before + 1;
      const end = first + 4 * length;
      if (end + after > size) break;
      faces.begin(length);
      for (let at = first; at < end; at += 4)
        faces.add(signed ? view.getInt32(at, little) : view.getUint32(at, little));
      this.at = end + after;
    }
    return records;
  }

  /** The current record's length in bytes; or, if it runs past `size`, as much of it as can be told. */
  private measure(view: DataView, size: number): number {
    const { reader, shape, at } = this;
    let bytes = 0;
    for (let i = 0; i < shape.lists.length; i++) {
      const { before, lengthType, type } = shape.lists[i];
      bytes += before + lengthType.size;
      if (at + bytes > size) return bytes;
      const length = lengthType.get(view, at + bytes - lengthType.size, this.little);
      if (length < 0 || !Number.isInteger(length))
        throw reader.error(`a list has length ${length}`, reader.position + at);
      bytes += length * type.size;
      if (bytes > LIMITS.recordBytes) {
        const problem = `a row is longer than the limit of ${grouped(LIMITS.recordBytes)} bytes`;
        throw reader.error(problem, reader.position + at, 'limit-exceeded');
      }
      this.lengths[i] = length;
    }
    return bytes + shape.after;
  }

  private readCorners(view: DataView, faces: FaceSink): void {
    let { at } = this;
    for (let i = 0; i < this.lengths.length; i++) {
      const { before, lengthType, type, isCorners } = this.shape.lists[i];
      const length = this.lengths[i];
      at += before + lengthType.size;
      if (isCorners) {
        faces.begin(length);
        for (let k = 0; k < length; k++) faces.add(type.get(view, at + k * type.size, this.little));
      }
      at += length * type.size;
    }
  }

  private copySingles(singles: Uint8Array, start: number): void {
    const { bytes } = this.reader;
    let from = this.at;
    let to = start;
    for (let i = 0; i < this.lengths.length; i++) {
      const { before, lengthType, type } = this.shape.lists[i];
      for (let k = 0; k < before; k++) singles[to++] = bytes[from++];
      from += lengthType.size + this.lengths[i] * type.size;
    }
    for (let k = 0; k < this.shape.after; k++) singles[to++] = bytes[from++];
  }
}
