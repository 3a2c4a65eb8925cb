import type { ByteReader } from './byte-reader.js';
import type { Format } from './chunk.js';
import { las } from './las/las.js';
import { SIGNATURE_BYTES } from './limits.js';
import { MESH_FORMATS } from './meshes.js';
import { pcd } from './pcd/pcd.js';
import { ply } from './ply/ply.js';
import { sweep } from './sweep.js';
import { table } from './table/table.js';
import { decode, quoted } from './text.js';

/** Those with a signature come before those that can only be guessed. */
function formats(): Format[] {
  return [las, ply, pcd, ...MESH_FORMATS, sweep, table];
}

function namesOf({ label }: Format): string[] {
  return label.toLowerCase().split(', ');
}

/** The values of the `format` option. */
export function formatNames(): string[] {
  return [...new Set(formats().flatMap(namesOf))];
}

/** The format of the file at the reader's position. One that the caller names is taken even if it does not match. */
export async function detect(reader: ByteReader, named?: string): Promise<Format> {
  await reader.fill(SIGNATURE_BYTES);
  const start = reader.bytes.subarray(0, SIGNATURE_BYTES);
  if (start.length === 0) throw reader.error('the file is empty', 0);
  const candidates = formats().filter((format) => !named || namesOf(format).includes(named));
  const format = candidates.find((candidate) => candidate.matches(start, reader));
  if (format || named) return format ?? candidates[0];
  const known = candidates.map(({ label }) => label).join(', ');
  throw reader.error(`the file starts with ${quoted(decode(start.subarray(0, 16)))}; expected one of ${known}`, 0);
}
