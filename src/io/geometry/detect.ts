import type { ByteReader } from '../bytes/byte-reader.js';
import { SIGNATURE_BYTES } from '../bytes/limits.js';
import { pictureKind } from '../photo/signature.js';
import { decode, quoted } from '../text/characters.js';
import type { FileFormat, ReadOptions } from '../types.js';
import type { Format } from './chunk.js';
import { colmapPoints } from './colmap/colmap.js';
import { e57 } from './e57/e57.js';
import { foreignProblem } from './foreign.js';
import { glb } from './gltf/glb.js';
import { gltf } from './gltf/gltf.js';
import { las } from './las/las.js';
import { npy } from './npy/npy.js';
import { obj } from './obj/obj.js';
import { pcd } from './pcd/pcd.js';
import { ply } from './ply/ply.js';
import { ptx } from './ptx/ptx.js';
import { stl } from './stl/stl.js';
import { Evidence } from './sweep/evidence.js';
import { sweep } from './sweep/sweep.js';
import { table } from './table/table.js';

/**
 * Those with a signature come before those that can only be guessed. STL comes before OBJ, because a binary STL may
 * have any text in its header.
 */
const FORMATS: Format[] = [las, ply, pcd, e57, ptx, glb, gltf, npy, colmapPoints, stl, obj, sweep, table];

/** Those that may claim a file of a format that is not read. */
const GUESSED: Format[] = [stl, obj, sweep, table];

/** Every value of the `format` option. */
export function formatNames(): FileFormat[] {
  return FORMATS.flatMap(({ names }) => names);
}

/** The format of the file at the reader's position. One that the caller names is taken even if it does not match. */
export async function detect(reader: ByteReader, { format: named, columns }: ReadOptions): Promise<Format> {
  await reader.fill(SIGNATURE_BYTES);
  const start = reader.bytes.subarray(0, SIGNATURE_BYTES);
  if (start.length === 0) throw reader.error('the file is empty', 0);
  const candidates = FORMATS.filter(({ names }) => !named || names.includes(named));
  const format = candidates.find((candidate) => candidate.matches(start, reader)) ?? (named && candidates[0]);
  if (!format || GUESSED.includes(format)) {
    // A name counts for less than the caller's word, or than content that reads as points.
    const isSweep = format === sweep && (columns !== undefined || new Evidence(start).arePlausible());
    const byName = !named && !isSweep && format !== obj && format !== table;
    const problem = foreignProblem(start, byName ? reader.bareName : undefined);
    if (problem) throw reader.error(problem, 0);
  }
  if (format) return format;
  const known = candidates.map(({ label }) => label).join(', ');
  const picture = pictureKind(start);
  const found = picture ? `is a ${picture} picture` : `starts with ${quoted(decode(start.subarray(0, 16)))}`;
  throw reader.error(`the file ${found}; expected one of ${known}`, 0, 'invalid-file', picture ? undefined : 'format');
}
