// The one header that stands for several LAS files.
import { invalid } from '../../../core/errors.js';
import { DESCRIPTOR_BYTES } from '../../geometry/las/extra-bytes.js';
import { FIRST_EXTENDED_FORMAT, LAYOUTS } from '../../geometry/las/layouts.js';
import type { LasMetadata, LasRecord } from '../../geometry/las/metadata.js';
import { decode } from '../../text/characters.js';
import { formatFor, type LasOptions } from './encoder.js';
import { gridForFiles } from './grid.js';
import { isOfExtraBytes, isOfSystem, isWkt, type LasPlan, STANDARD_TIME } from './header.js';

const keyOf = ({ user, id, data }: LasRecord): string => `${user} ${id} ${data.join()}`;
const extraLength = ({ format, recordLength }: LasMetadata): number => recordLength - LAYOUTS[format].length;

/** The system as WKT and as GeoTIFF keys, each '' if it is not stated so. */
function systemOf({ records }: LasMetadata): string[] {
  const wkt = records.filter(isWkt).map(({ data }) => decode(data).replace(/[\s\0]/g, ''));
  const keys = records.filter((record) => isOfSystem(record) && !isWkt(record)).map(keyOf);
  return [wkt.join(''), keys.sort().join()];
}

/** The descriptions of extra bytes, without the least and greatest values, which are one file's. */
function withoutRanges(record: LasRecord): LasRecord {
  const data = record.data.slice();
  for (let at = 0; at + DESCRIPTOR_BYTES <= data.length; at += DESCRIPTOR_BYTES) {
    if (data[at + 2] !== 0) data.fill(0, at + 64, at + 112)[at + 3] &= ~6;
  }
  return { ...record, data };
}

function extrasOf(file: LasMetadata): string {
  const length = extraLength(file);
  return length > 0 ? `${length} ${file.records.filter(isOfExtraBytes).map(withoutRanges).map(keyOf)}` : '';
}

function checkAlike(files: readonly LasMetadata[], what: string, key: (file: LasMetadata) => unknown): void {
  const other = files.find((file) => key(file) !== key(files[0]));
  if (!other) return;
  const problem = `${files[0].name} and ${other.name} differ in ${what}, and a LAS file has one for all its points`;
  throw invalid(`${problem}; write a file for each, or write PLY`);
}

/** Keeps every field and coordinate of the files, and refuses those that one header would misdescribe. */
export function planForFiles(all: readonly LasMetadata[], { step, colored, onWarning }: LasOptions): LasPlan {
  const filled = all.filter(({ count }) => count > 0);
  const files = filled.length > 0 ? filled : all.slice(0, 1);
  const [first] = files;
  const having = (field: 'gpsTime' | 'color' | 'nir'): LasMetadata[] =>
    files.filter(({ format }) => LAYOUTS[format][field]);
  // WKT and keys cannot be compared, so it takes a form that all files have.
  const form = [0, 1].find((i) => files.every((file) => systemOf(file)[i]));
  checkAlike(
    files,
    'the coordinate system that they state',
    (file) => systemOf(file)[form ?? 0] || `${systemOf(file)}`,
  );
  checkAlike(having('gpsTime'), 'their kind of GPS time', ({ globalEncoding }) => globalEncoding & STANDARD_TIME);
  checkAlike(files, 'their layout of extra bytes', extrasOf);

  const format = formatFor({
    extended: files.some((file) => file.format >= FIRST_EXTENDED_FORMAT),
    gpsTime: having('gpsTime').length > 0,
    color: colored || having('color').length > 0,
    nir: having('nir').length > 0,
  });
  const plan = { ...gridForFiles(files, step), format, recordLength: LAYOUTS[format].length + extraLength(first) };
  if (plan.recordLength > 0xffff) throw invalid(`${first.name} has too many extra bytes to take colours too`);
  if (files.length === 1) return { ...plan, records: first.records, like: first };

  const keys = files.map(({ records }) => new Set(records.map(keyOf)));
  const isDescriptive = (record: LasRecord): boolean => isOfSystem(record) || isOfExtraBytes(record);
  const isShared = (record: LasRecord, key = keyOf(record)): boolean =>
    isDescriptive(record) || keys.every((each) => each.has(key));
  const lost = files.flatMap(({ records }) => records.filter((record) => !isShared(record)));
  const names = [...new Set(lost.map(({ user, id }) => `${user} ${id}`))];
  if (lost.length > 0) onWarning?.(`LAS records that differ between the files are left out: ${names.join(', ')}`);
  const records = first.records
    .filter((record) => isShared(record))
    .map((record) => (isOfExtraBytes(record) ? withoutRanges(record) : record));
  const fileSourceId = files.every((file) => file.fileSourceId === first.fileSourceId) ? first.fileSourceId : 0;
  const { globalEncoding } = having('gpsTime')[0] ?? first;
  return { ...plan, records, like: { ...first, fileSourceId, globalEncoding, systemId: 'MERGE' } };
}
