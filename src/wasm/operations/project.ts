import type { Output } from '../../core/output.js';
import type { Pool } from '../pool.js';
import { appendRows, type WasmJob } from '../tiles.js';

export function project(job: WasmJob, output: Output, pool: Pool): Promise<void> {
  return appendRows(pool, job, output, 'project', ['ROWS', 'SOURCES']);
}
