// All of a LAS 1.4 file but its points, after the ASPRS LAS Specification 1.4 R15.
import { AT, HEADER_BYTES_1_4 } from '../../geometry/las/header.js';
import { FIRST_EXTENDED_FORMAT } from '../../geometry/las/layouts.js';
import { type LasMetadata, type LasRecord, RECORD_HEADER_BYTES } from '../../geometry/las/metadata.js';
import { type Bytes, concat, newBytes, utf8 } from '../bytes.js';

export type Grid = Pick<LasMetadata, 'scale' | 'offset'>;

/** What is settled before the first point is written. */
export interface LasPlan extends Grid, Pick<LasMetadata, 'format' | 'recordLength' | 'records'> {
  like?: LasMetadata;
}

/** Of the global encoding: the kind of GPS time, synthetic return numbers, and a system in WKT. */
export const STANDARD_TIME = 1;
const SYNTHETIC_RETURNS = 8;
const WKT = 16;

export const isOfSystem = ({ user }: LasRecord): boolean => user === 'LASF_Projection';
export const isWkt = (record: LasRecord): boolean => isOfSystem(record) && record.id === 2112;
export const isOfExtraBytes = ({ user, id }: LasRecord): boolean => user === 'LASF_Spec' && id === 4;

export function putText(bytes: Uint8Array, at: number, length: number, text: string): void {
  new TextEncoder().encodeInto(text, bytes.subarray(at, at + length));
}

function recordBytes({ user, id, description, data, extended }: LasRecord): Bytes {
  const head = newBytes(RECORD_HEADER_BYTES[extended ? 'extended' : 'ordinary']);
  const view = new DataView(head.buffer);
  putText(head, 2, 16, user);
  view.setUint16(18, id, true);
  if (extended) view.setBigUint64(20, BigInt(data.length), true);
  else view.setUint16(20, data.length, true);
  putText(head, head.length - 32, 32, description);
  return concat([head, data]);
}

/** Tallies point records as they are written, and gives what goes before and after them. */
export class LasFrame {
  private readonly plan: LasPlan;
  private readonly low = [Infinity, Infinity, Infinity];
  private readonly high = [-Infinity, -Infinity, -Infinity];
  private readonly returns = new Float64Array(16);
  private count = 0;

  constructor(plan: LasPlan) {
    this.plan = plan;
  }

  tally(bytes: Bytes): Bytes {
    const { low, high, returns } = this;
    const { format, recordLength } = this.plan;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const mask = format < FIRST_EXTENDED_FORMAT ? 7 : 15;
    for (let at = 0; at < bytes.length; at += recordLength) {
      for (let axis = 0; axis < 3; axis++) {
        const value = view.getInt32(at + 4 * axis, true);
        if (value < low[axis]) low[axis] = value;
        if (value > high[axis]) high[axis] = value;
      }
      returns[bytes[at + 14] & mask]++;
    }
    this.count += bytes.length / recordLength;
    return bytes;
  }

  header(): Bytes {
    const { count, returns } = this;
    const { format, recordLength, scale, offset, records, like } = this.plan;
    const ordinary = records.filter(({ extended }) => !extended);
    const bytes = concat([newBytes(HEADER_BYTES_1_4), ...ordinary.map(recordBytes)]);
    const view = new DataView(bytes.buffer);
    const legacy = format < FIRST_EXTENDED_FORMAT;
    const hasKeys = records.some((record) => isOfSystem(record) && record.id === 34735);
    const inWkt = hasKeys ? !legacy && records.some(isWkt) : !legacy || records.some(isWkt);
    const kept = (like?.globalEncoding ?? 0) & (STANDARD_TIME | SYNTHETIC_RETURNS | WKT);

    bytes.set(utf8('LASF'));
    view.setUint16(AT.fileSourceId, like?.fileSourceId ?? 0, true);
    view.setUint16(AT.globalEncoding, kept | (inWkt ? WKT : 0), true);
    if (like) bytes.set(like.projectId, AT.projectId);
    bytes.set([1, 4], AT.version);
    putText(bytes, AT.systemId, 32, like?.systemId ?? 'OTHER');
    // The date stays 0, so that the same points give the same bytes.
    putText(bytes, AT.software, 32, 'clipspace');
    view.setUint16(AT.headerLength, HEADER_BYTES_1_4, true);
    view.setUint32(AT.pointsStart, bytes.length, true);
    view.setUint32(AT.vlrCount, ordinary.length, true);
    view.setUint8(AT.format, format);
    view.setUint16(AT.recordLength, recordLength, true);
    for (let axis = 0; axis < 3; axis++) {
      const ends = [this.low, this.high].map((end) => (count ? end[axis] * scale[axis] + offset[axis] : 0));
      view.setFloat64(AT.scale + 8 * axis, scale[axis], true);
      view.setFloat64(AT.offset + 8 * axis, offset[axis], true);
      view.setFloat64(AT.bounds + 16 * axis, Math.max(...ends), true);
      view.setFloat64(AT.bounds + 16 * axis + 8, Math.min(...ends), true);
    }
    if (ordinary.length < records.length) {
      view.setBigUint64(AT.evlrStart, BigInt(bytes.length + count * recordLength), true);
      view.setUint32(AT.evlrCount, records.length - ordinary.length, true);
    }
    // Each count is followed by those of the returns.
    for (const [i, value] of [count, ...returns.subarray(1)].entries()) {
      view.setBigUint64(AT.count + 8 * i, BigInt(value), true);
      if (legacy && i <= 5 && count < 2 ** 32) view.setUint32(AT.legacyCount + 4 * i, value, true);
    }
    return bytes;
  }

  trailer(): Bytes {
    return concat([newBytes(0), ...this.plan.records.filter(({ extended }) => extended).map(recordBytes)]);
  }
}
