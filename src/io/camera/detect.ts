import type { ByteReader } from '../bytes/byte-reader.js';
import { SIGNATURE_BYTES } from '../bytes/limits.js';
import { decode, quoted } from '../text/characters.js';
import { COLMAP_CAMERA_LINE, COLMAP_IMAGE_LINE } from './colmap.js';
import { KITTI_LINE } from './kitti.js';

export type Kind = 'json' | 'yaml' | 'xml' | 'kitti' | `colmap-${'cameras' | 'images'}${'' | '-binary'}`;

export const KNOWN =
  'KITTI calibration, a COLMAP model, a file of ROS, OpenCV, Kalibr, NeRF, Metashape or Open3D, or camera JSON';

/** Files that people may take for ones that are read, each with what to do. */
const NEAR_MISSES: [RegExp, string][] = [
  [/^# 3D point list/, "this is a COLMAP model's points; give its cameras.txt and images.txt"],
  [/^SQLite format 3/, "this is a database; for COLMAP, give a sparse model's cameras.bin and images.bin"],
  [/^[\s\S]{0,7}\0/, 'this is a binary file, but not the cameras.bin or images.bin of a COLMAP model with images'],
];

/** COLMAP's binary files have no signature, so they are known by their count and their first record. */
function binaryKind(view: DataView): Kind | undefined {
  if (view.byteLength < 32 || view.getUint32(4, true) !== 0) return undefined;
  const isSide = (at: number): boolean => view.getBigUint64(at, true) > 0 && view.getBigUint64(at, true) < 2 ** 24;
  if (isSide(16) && isSide(24)) return 'colmap-cameras-binary';
  if (view.byteLength < 44) return undefined;
  const quaternion = [12, 20, 28, 36].map((at) => view.getFloat64(at, true));
  return Math.abs(Math.hypot(...quaternion) - 1) < 0.1 ? 'colmap-images-binary' : undefined;
}

/** Tells a file's kind from its start. */
export async function detect(reader: ByteReader): Promise<Kind> {
  await reader.fill(SIGNATURE_BYTES);
  const binary = binaryKind(reader.view());
  if (binary) return binary;
  const start = decode(reader.bytes.subarray(0, SIGNATURE_BYTES));
  const nearMiss = NEAR_MISSES.find(([pattern]) => pattern.test(start));
  if (nearMiss) throw reader.lineError(nearMiss[1], 1);

  const lines = start.split(/\r\n?|\n/).map((line) => line.trim());
  const index = lines.findIndex((line) => line && !/^(#|\/\/)/.test(line));
  if (index < 0) throw reader.lineError(`the file ${start.trim() ? 'has only comments' : 'is empty'}`, 1);
  const first = lines[index];
  if (/^([{[]|\/\*)/.test(first)) return 'json';
  if (first.startsWith('<')) return 'xml';
  if (COLMAP_CAMERA_LINE.test(first)) return 'colmap-cameras';
  if (COLMAP_IMAGE_LINE.test(first)) return 'colmap-images';
  if (lines.some((line) => KITTI_LINE.test(line))) return 'kitti';
  if (/^(%YAML|---|["']?\w+["']?\s*:)/.test(first)) return 'yaml';
  throw reader.lineError(`the file starts with ${quoted(first)}; expected ${KNOWN}`, index + 1);
}
