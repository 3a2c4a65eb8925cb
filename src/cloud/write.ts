// A cloud's points as a LAS or PLY file, with all that the cloud knows of them.
import type { UpAxis } from '../camera/index.js';
import { object, oneOf } from '../core/check.js';
import { bad, invalid } from '../core/errors.js';
import { checkGeometry } from '../core/geometry.js';
import type { LasRecords } from '../io/geometry/las/records.js';
import {
  type Attributes,
  createLasEncoder,
  type FileEncoder,
  type FileGeometry,
  type LasOptions,
  type Selection,
} from '../io/index.js';
import { type Bytes, newBytes } from '../io/write/bytes.js';
import { recordEncoder } from '../io/write/las/from-records.js';
import { isOfSystem } from '../io/write/las/header.js';
import { plyEncoder } from '../io/write/ply.js';
import { checkFunction } from './check.js';
import { asCloud, type Cloud, type CloudInput } from './cloud.js';
import { chunkRecords, lasFiles } from './records.js';

export interface CloudEncoderOptions extends Omit<LasOptions, 'like'> {
  /** What a PLY file states. Default: the cloud's. */
  up?: UpAxis;
}

/**
 * Writes points of a cloud a chunk at a time. `rows` takes a selection from a chunk that has all attributes, as
 * `cloud.chunks()` and `projectCloud` give by default. LAS from other formats takes a pass over the cloud first.
 */
export async function createCloudEncoder(
  input: CloudInput,
  format: 'las' | 'ply',
  options: CloudEncoderOptions = {},
): Promise<FileEncoder> {
  const cloud = asCloud(input);
  if ((format as string) === 'laz')
    throw bad('format', "is 'laz', which is not written; write 'las', and compress that");
  oneOf(format ?? null, 'format', ['las', 'ply']);
  const { colored, step, onWarning } = object(options, 'options');
  oneOf(colored, 'options.colored', [false, true]);
  if (onWarning !== undefined) checkFunction(onWarning, 'options.onWarning');
  if (format === 'las') return lasEncoder(cloud, { colored, step, onWarning });
  if (step !== undefined) throw bad('step', "is for LAS, and not for 'ply'");
  return wholePlyEncoder(cloud, options);
}

async function lasEncoder(cloud: Cloud, options: LasOptions): Promise<FileEncoder> {
  const parts = (await lasFiles.get(cloud)?.()) ?? [undefined];
  const files = parts.filter((part) => part !== undefined);
  if (files.length === parts.length) {
    const all = files.every(({ whole }) => whole);
    if (all) return recordEncoder(files, recordsOf, options);
    if (files.length === 1) return createLasEncoder(cloud.chunks('Measuring'), { ...options, like: files[0] });
  }
  const placed = files.find(({ records }) => records.some(isOfSystem));
  if (placed) {
    const problem = `${placed.name} states a coordinate system, which only whole LAS and LAZ files can be shown to share`;
    throw invalid(`${problem}; write a file for each, or write PLY`);
  }
  return createLasEncoder(cloud.chunks('Measuring'), options);
}

function recordsOf({ geometry }: Selection): LasRecords {
  const records = chunkRecords.get((geometry as FileGeometry).positions);
  if (!records)
    throw bad('geometry', 'is not a chunk of this cloud with all its attributes; name none when reading it');
  return records;
}

async function wholePlyEncoder(cloud: Cloud, { colored, up = cloud.up }: CloudEncoderOptions): Promise<FileEncoder> {
  let attributes: Attributes = {};
  for await (const chunk of cloud.chunks('Reading')) {
    // In a text file, float32 may be followed by float64.
    const widen = ([name, values]: [string, unknown]): unknown[] => [
      name,
      cloud.float64 && values instanceof Float32Array ? new Float64Array() : values,
    ];
    attributes = Object.fromEntries(Object.entries(chunk.attributes).map(widen));
    break;
  }
  const own = cloud.attributes.includes('color');
  const { header, rows } = plyEncoder({ wide: cloud.float64, colored: colored || own, up, attributes });
  let count = 0;
  return {
    header: () => header(count),
    rows(chunk: Selection): Bytes {
      const bytes = rows(chunk);
      count += chunk.points?.count ?? checkGeometry(chunk.geometry, false).vertexCount;
      return bytes;
    },
    trailer: () => newBytes(0),
  };
}
