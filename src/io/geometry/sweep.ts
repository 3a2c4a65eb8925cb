import { grouped } from '../../core/errors.js';
import type { ByteReader } from '../bytes/byte-reader.js';
import { recordsPerBlock, SIGNATURE_BYTES } from '../bytes/limits.js';
import { FLOAT32 } from '../bytes/scalars.js';
import { isText } from '../text/encoding.js';
import type { ReadOptions } from '../types.js';
import type { Chunk, Format } from './chunk.js';
import { readColumn, readColumns } from './shared/columns.js';

/** What follows x, y and z in a point, all of them little-endian float32. */
interface Layout {
  label: string;
  attributes: string[];
  stride: number;
  /** Whether the last value of every point is what the data set stores there. */
  isTypical(last: number[]): boolean;
}

const areWhole = (values: number[], most: number): boolean => values.every((v) => Number.isInteger(v) && v <= most);

const KITTI: Layout = {
  label: 'KITTI',
  attributes: ['intensity'],
  stride: 16,
  isTypical: (intensities) => intensities.every((value) => value <= 1) || areWhole(intensities, 65535),
};
const NUSCENES: Layout = {
  label: 'nuScenes',
  attributes: ['intensity', 'ring'],
  stride: 20,
  isTypical: (rings) => areWhole(rings, 255),
};

/** What a file's values say of a layout. */
const RULED_OUT = 0;
const POSSIBLE = 1;
const CONVINCING = 2;
/** Fewer points can look typical by chance. */
const POINTS_TO_CONVINCE = 16;

/** The lidar sweeps of KITTI and nuScenes: bare floats, with no header. */
export const sweep: Format = {
  label: 'KITTI, nuScenes',
  names: ['kitti', 'nuscenes'],
  up: 'z',
  matches(start: Uint8Array, { name }: ByteReader): boolean {
    if (/\.bin$/i.test(name)) return !isText(start) || start.some((byte) => byte > 127);
    return [KITTI, NUSCENES].some((layout) => evidence(start, layout) === CONVINCING);
  },
  read,
};

async function* read(reader: ByteReader, options?: ReadOptions): AsyncGenerator<Chunk, void> {
  const { label, attributes, stride } = layoutOf(reader, options?.format);
  const checkEnd = (size: number): void => {
    if (size % stride === 0) return;
    const points = `${grouped(Math.floor(size / stride))} ${label} points of ${stride} bytes`;
    throw reader.endError(`the file ends within a point, after ${points}; it is cut, or of another format`);
  };
  if (reader.size !== undefined) checkEnd(reader.size);
  const axes = [0, 4, 8].map((offset) => ({ type: FLOAT32, offset }));
  const most = recordsPerBlock(stride);
  do {
    if (!(await reader.fill(most * stride))) checkEnd(reader.position + reader.bytes.length);
    const records = {
      view: reader.view(),
      count: Math.min(most, Math.floor(reader.bytes.length / stride)),
      stride,
      little: true,
    };
    reader.advance(records.count * stride);
    yield {
      kind: 'vertices',
      positions: readColumns(records, axes, FLOAT32) as Float32Array,
      attributes: new Map(
        attributes.map((name, i) => [name, readColumn(records, { type: FLOAT32, offset: 12 + 4 * i })]),
      ),
    };
  } while (await reader.fill(1));
}

/** The option decides, then the name, the values and the size. Values come first so that a cut file is seen to be cut. */
function layoutOf(reader: ByteReader, format?: string): Layout {
  if (format) return format === 'kitti' ? KITTI : NUSCENES;
  if (/\.pcd\.bin$/i.test(reader.name)) return NUSCENES;
  const start = reader.bytes.subarray(0, SIGNATURE_BYTES);
  const size = reader.size ?? (start.length < SIGNATURE_BYTES ? start.length : undefined);
  const [four, five] = [evidence(start, KITTI), evidence(start, NUSCENES)];
  const fits = ({ stride }: Layout): boolean => size === undefined || size % stride === 0;
  const choice = "set the format option to 'kitti' (4 floats a point) or 'nuscenes' (5)";
  if (four !== five) return four > five ? KITTI : NUSCENES;
  if (four === RULED_OUT) {
    throw reader.error(`the values are not those of a KITTI or nuScenes sweep; to read them anyway, ${choice}`, 0);
  }
  if (fits(KITTI) !== fits(NUSCENES)) return fits(KITTI) ? KITTI : NUSCENES;
  if (!fits(KITTI)) throw reader.endError('the file ends within a point, whether points have 4 floats or 5');
  throw reader.error(`the size and the values suit both KITTI and nuScenes; ${choice}`, 0);
}

/** Under the wrong stride, coordinates turn up among the attributes, which are never negative. */
function evidence(start: Uint8Array, { stride, isTypical }: Layout): number {
  const view = new DataView(start.buffer, start.byteOffset, start.length);
  const last: number[] = [];
  let blank = true;
  for (let at = 0; at + 4 <= start.length; at += 4) {
    const value = view.getFloat32(at, true);
    if (!Number.isFinite(value)) continue;
    const size = Math.abs(value);
    // Text, integers and compressed data, taken as floats, soon give sizes that no sensor measures.
    if (size > 1e8 || (size > 0 && size < 1e-30) || (value < 0 && at % stride >= 12)) return RULED_OUT;
    if (size > 0) blank = false;
    if (at % stride === stride - 4) last.push(value);
  }
  return !blank && last.length >= POINTS_TO_CONVINCE && isTypical(last) && !isText(start) ? CONVINCING : POSSIBLE;
}
