import { object, oneOf } from '../../core/check.js';
import { bad } from '../../core/errors.js';
import { csvEncoder } from './csv.js';
import { npyEncoder } from './npy.js';
import { type PlyChunk, type PlyOptions, projectedPlyEncoder } from './ply.js';
import type { RowEncoder } from './rows.js';

/** What every row of a PLY file holds. The other formats have no choices. */
export interface PointEncoderOptions extends Pick<PlyOptions, 'up'> {
  /** Float64 positions. A float32 chunk may go into such a file, but not the reverse. Default false. */
  float64?: boolean;
  /** r, g, b, from each chunk's `color` or else its geometry's. Default false. */
  colored?: boolean;
}

/** Write `header(0)`, then each chunk's `rows`, then `header(total)` over the first. CSV's header never changes. */
export type PointEncoder = RowEncoder<PlyChunk>;

/** The file of `writeCsv`, `writeNpy` or `writePly`, a chunk at a time. */
export function createPointEncoder(format: 'csv' | 'npy' | 'ply', options: PointEncoderOptions = {}): PointEncoder {
  oneOf(format ?? null, 'format', ['csv', 'npy', 'ply']);
  const { float64, colored, up } = object(options, 'options');
  if (format === 'ply') {
    return projectedPlyEncoder({
      wide: oneOf(float64, 'options.float64', [false, true]),
      colored: oneOf(colored, 'options.colored', [false, true]),
      up,
    });
  }
  const given = Object.entries(options).find(([, value]) => value !== undefined);
  if (given) throw bad(`options.${given[0]}`, `is for PLY, and not for '${format}'`);
  return format === 'csv' ? csvEncoder : npyEncoder;
}
