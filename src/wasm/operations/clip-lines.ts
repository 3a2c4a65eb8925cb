import type { Output } from '../../core/output.js';
import { traceCurves } from '../curves.js';
import type { Pool } from '../pool.js';
import { appendRows, type WasmJob } from '../tiles.js';

export function clipLines(job: WasmJob, output: Output, pool: Pool): Promise<void> {
  if (job.views[0]?.lens) return traceCurves(job, output, pool);
  return appendRows(pool, job, output, 'clipLines', ['ROWS', 'SOURCES', 'WEIGHTS'], { step: job.topology.step });
}
