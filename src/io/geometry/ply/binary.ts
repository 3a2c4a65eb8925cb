import { type ByteReader, endsEarly } from '../../bytes/byte-reader.js';
import { BLOCK_BYTES, LIMITS } from '../../bytes/limits.js';
import { INT32, UINT32 } from '../../bytes/scalars.js';
import type { Chunk, VertexChunk } from '../chunk.js';
import { type Records, readColumns } from '../shared/columns.js';
import { checkNoMoreRecords, fixedRecords } from '../shared/fixed-records.js';
import { type Place, type Room, roomFor } from '../shared/room.js';
import { type Element, nounOf } from './element.js';
import type { PlyHeader } from './header.js';
import { hasUsualFaces, type RecordShape, RecordWalker, shapeOf } from './record-walker.js';

/** A length and three indices, of the usual types. */
const TRIANGLE_BYTES = 13;

export async function* readBinary(reader: ByteReader, header: PlyHeader, kept: boolean): AsyncGenerator<Chunk, void> {
  for (const element of header.elements) {
    const shape = shapeOf(element);
    if (shape.lists.length > 0) yield* readVaryingRecords(reader, header, element, shape, kept);
    else yield* readFixedRecords(reader, header, element, shape.fixed, kept);
  }
  await checkNoMoreRecords(reader, Math.min(shapeOf(header.vertex).fixed, TRIANGLE_BYTES), 'rows');
}

function decodeVertices({ assemble }: PlyHeader, records: Records, place?: Place): VertexChunk {
  return assemble((fields, type) => readColumns(records, fields, type, place));
}

async function* readFixedRecords(
  reader: ByteReader,
  header: PlyHeader,
  element: Element,
  stride: number,
  kept: boolean,
): AsyncGenerator<Chunk, void> {
  const room = roomFor(reader, element.count, stride, kept);
  let done = 0;
  for await (const records of fixedRecords(
    reader,
    { count: element.count, stride, little: header.little },
    nounOf(element),
  )) {
    if (element === header.vertex) yield decodeVertices(header, records, room(done, records.count));
    done += records.count;
  }
}

async function* readVaryingRecords(
  reader: ByteReader,
  header: PlyHeader,
  element: Element,
  shape: RecordShape,
  kept: boolean,
): AsyncGenerator<Chunk, void> {
  const walker = new RecordWalker(reader, header, element, shape);
  const usual = element.name === 'face' && hasUsualFaces(shape);
  const room = roomFor(reader, element.count, shape.fixed + TRIANGLE_BYTES, kept);
  let done = 0;
  let size = BLOCK_BYTES;
  do {
    const more = await reader.fill(size);
    size = Math.min(size, reader.bytes.length);
    const corners = usual && readTriangles(reader, header, shape, room, done, element.count - done);
    if (corners) {
      done += corners.length / 3;
      size = BLOCK_BYTES;
      yield { kind: 'faces', corners };
      continue;
    }
    const singles = element === header.vertex ? new Uint8Array(size) : undefined;
    const records = walker.walk(element.count - done, size, singles);
    done += records;
    if (!more && done < element.count) throw reader.endError(endsEarly(element.count, done, nounOf(element)));
    const chunk = singles
      ? decodeVertices(header, {
          view: new DataView(singles.buffer),
          count: records,
          stride: shape.fixed,
          little: header.little,
        })
      : walker.faces?.take();
    if (chunk) yield chunk;
    // A record that is longer than the window shows its length only list by list.
    size = records > 0 ? BLOCK_BYTES : Math.max(walker.needed, Math.min(2 * size, LIMITS.recordBytes));
  } while (done < element.count);
}

/**
 * Consumes a block of up to `most` usual faces, from face `first` on, if all are sound triangles, whose records have one size.
 * Otherwise it consumes nothing, and leaves polygons and faults to `RecordWalker`.
 */
function readTriangles(
  reader: ByteReader,
  header: PlyHeader,
  shape: RecordShape,
  room: Room,
  first: number,
  most: number,
): Uint32Array | undefined {
  const { before, type } = shape.lists[0];
  const stride = shape.fixed + TRIANGLE_BYTES;
  const records = Math.min(most, Math.floor(Math.min(reader.bytes.length, BLOCK_BYTES) / stride));
  if (records === 0) return undefined;
  const view = reader.view();
  const { little } = header;
  // Read as unsigned, a negative index is 2³¹ or more.
  const bound = Math.min(header.vertex.count, type === INT32 ? 2 ** 31 : Infinity);
  const corners = room(first, records)(UINT32, 3) as Uint32Array;
  for (let i = 0, at = before; i < corners.length; i += 3, at += stride) {
    const a = view.getUint32(at + 1, little);
    const b = view.getUint32(at + 5, little);
    const c = view.getUint32(at + 9, little);
    if (view.getUint8(at) !== 3 || a >= bound || b >= bound || c >= bound) return undefined;
    corners[i] = a;
    corners[i + 1] = b;
    corners[i + 2] = c;
  }
  reader.advance(records * stride);
  return corners;
}
