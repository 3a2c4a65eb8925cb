import { KEPT_FACING } from '../../core/layout.js';
import type { Output } from '../../core/output.js';
import type { Pool } from '../pool.js';
import { appendRows, type WasmJob } from '../tiles.js';

export function clipTriangles(job: WasmJob, output: Output, pool: Pool): Promise<void> {
  return appendRows(pool, job, output, 'clipTriangles', ['ROWS', 'SOURCES', 'WEIGHTS'], {
    facing: KEPT_FACING[job.settings.cull],
  });
}
