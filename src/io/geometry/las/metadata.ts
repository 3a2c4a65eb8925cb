// What a LAS file says beside its points, for a writer to pass on.
import { ByteReader } from '../../bytes/byte-reader.js';
import { nameOf } from '../../bytes/file-name.js';
import { LIMITS } from '../../bytes/limits.js';
import { UINT64 } from '../../bytes/scalars.js';
import { supplyOf } from '../../bytes/source.js';
import { fixedString } from '../../text/characters.js';
import type { FileSource } from '../../types.js';
import { Content } from '../content.js';
import { AT, readHeader } from './header.js';

/** A variable-length record. */
export interface LasRecord {
  user: string;
  id: number;
  description: string;
  data: Uint8Array;
  /** Whether it follows the points. */
  extended: boolean;
}

export interface LasMetadata {
  /** What messages call the file. */
  name: string;
  /** The point format, and the bytes of a point with its extra ones. */
  format: number;
  recordLength: number;
  count: number;
  scale: number[];
  offset: number[];
  /** The bounds that the header states. */
  min: number[];
  max: number[];
  globalEncoding: number;
  fileSourceId: number;
  /** The 16 bytes of the project's GUID. */
  projectId: Uint8Array;
  systemId: string;
  /** The coordinate system among them. Without those of compression, spatial indices and waveforms. */
  records: LasRecord[];
}

export const RECORD_HEADER_BYTES = { ordinary: 54, extended: 60 } as const;

/** Whether a record is about where things lie in its own file, and so would be false of another. */
function isOfStorage(user: string, id: number): boolean {
  if (user === 'LASF_Spec') return id === 65535 || (id >= 100 && id <= 354);
  return ['laszip encoded', 'copc', 'lasindex'].includes(user) || (user === 'LAStools' && id === 30);
}

/** The header and the records of a LAS or LAZ file. No point is decoded. A stream is consumed. */
export async function readLasMetadata(source: FileSource, options?: { name?: string }): Promise<LasMetadata> {
  const name = nameOf(source, options?.name);
  const content = new Content(new ByteReader(supplyOf(source), name));
  try {
    const reader = await content.open();
    await reader.fill(AT.count);
    const start = reader.bytes.slice(0, AT.count);
    if (fixedString(start, 0, 4) !== 'LASF') throw reader.error('it does not start as LAS and LAZ do, with LASF', 0);
    const view = new DataView(start.buffer, start.byteOffset, start.length);
    const records: LasRecord[] = [];
    const header = await readHeader(reader, (bytes) => {
      const record = recordOf(bytes, false);
      if (record) records.push({ ...record, data: Uint8Array.from(bytes.subarray(RECORD_HEADER_BYTES.ordinary)) });
    });
    const extended = header.pointsEnd < Infinity ? view.getUint32(AT.evlrCount, true) : 0;
    for (let i = 0, at = header.pointsEnd; i < extended; i++) {
      const head = await bytesAt(reader, at, RECORD_HEADER_BYTES.extended);
      const length = UINT64.get(new DataView(head.buffer), 20, true);
      const record = recordOf(head, true);
      if (record) records.push({ ...record, data: await bytesAt(reader, at + head.length, length) });
      at += head.length + length;
    }
    const { format, recordLength, count, scale, offset, min, max } = header;
    const minor = start[AT.version + 1];
    return {
      name,
      ...{ format, recordLength, count, scale, offset, min, max },
      // Earlier versions reserve these bytes.
      fileSourceId: minor >= 1 ? view.getUint16(AT.fileSourceId, true) : 0,
      globalEncoding: minor >= 2 ? view.getUint16(AT.globalEncoding, true) : 0,
      projectId: Uint8Array.from(start.subarray(AT.projectId, AT.version)),
      systemId: fixedString(start, AT.systemId, 32),
      records,
    };
  } finally {
    content.close();
  }
}

function recordOf(head: Uint8Array, extended: boolean): Omit<LasRecord, 'data'> | undefined {
  const user = fixedString(head, 2, 16);
  const id = head[18] | (head[19] << 8);
  if (isOfStorage(user, id)) return undefined;
  return { user, id, description: fixedString(head, extended ? 28 : 22, 32), extended };
}

/** A copy of bytes that lie ahead. A source that cannot seek is read up to them. */
async function bytesAt(reader: ByteReader, start: number, length: number): Promise<Uint8Array> {
  if (length > LIMITS.recordBytes) throw reader.error('an extended record is too long', start, 'limit-exceeded');
  let bytes = await reader.peek(start, length);
  if (!bytes && (await reader.skip(start - reader.position)) && (await reader.fill(length))) bytes = reader.bytes;
  if (!bytes || bytes.length < length) throw reader.endError('the file ends inside an extended record');
  return Uint8Array.from(bytes.subarray(0, length));
}
