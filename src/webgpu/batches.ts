import { isStream, type Job } from '../core/backend.js';
import { isPacked, type Stream, vertexSpan, ZERO } from '../core/geometry.js';
import type { Packer } from '../core/packer.js';
import type { Paged } from '../core/pages.js';
import { type Run, Runs } from '../core/runs.js';
import type { GrowableBuffer } from './buffers.js';
import type { Span } from './pass.js';
import { TILE } from './structs.js';

/** Vertices in a batch: enough to fill a GPU, and few enough that no dispatch nears a watchdog's limit. */
export const BATCH: number = 2 ** 20;
/** Many small views reach this before they reach `BATCH`. */
const BATCH_TILES = 4096;
/** So many of the largest tables fit one binding. */
const BATCH_REGIONS = 256;

export type GpuJob = Job<Paged<GPUBuffer>>;

/** The work of one round of dispatches. Of stored geometry, it lies in one page. */
export interface Batch {
  runs: Run<GPUBuffer>[];
  /** The elements that it finishes, culled ones included. */
  progress: number;
}

export function* batchesOf(job: GpuJob, vertices: number, windowTiles: number): Generator<Batch> {
  const runs = new Runs(job);
  const mostTiles = Math.min(BATCH_TILES, windowTiles);
  const most = Math.max(1, Math.min(mostTiles * TILE, Math.floor(vertices / job.topology.step)));
  let batch: Batch = { runs: [], progress: 0 };
  let elements = 0;
  let tiles = 0;
  const regions = new Set<object>();
  const room = (): number =>
    regions.size === BATCH_REGIONS ? 0 : Math.min(most - elements, (mostTiles - tiles) * TILE);
  for (let run = runs.next(most); run; run = runs.next(room() || most)) {
    if (room() === 0 || (elements > 0 && run.page !== batch.runs[0].page)) {
      yield batch;
      batch = { runs: [], progress: 0 };
      elements = tiles = 0;
      regions.clear();
    }
    if (run.folded.view.region) regions.add(run.folded.view.region);
    batch.runs.push(run);
    batch.progress += run.skipped + run.count;
    elements += run.count;
    tiles += Math.ceil(run.count / TILE);
  }
  if (elements > 0) yield batch;
}

/** Vertices of a stream that go to the device together. */
interface Window {
  first: number;
  end: number;
  /** Where they start in the input buffer. */
  at: number;
  origin: readonly number[];
}

/** Puts a batch's vertices within the kernels' reach, as packed words. */
export class Stager {
  private scratch = new Int32Array(0);

  stage(
    device: GPUDevice,
    job: GpuJob,
    { runs }: Batch,
    input: GrowableBuffer,
    packer: Packer,
  ): { buffer: GPUBuffer; spans: Span[] } {
    const spans = runs.map(({ folded, count, vertex, first, sources, base }) => ({
      folded,
      count,
      vertex,
      source: sources ? base + vertex : first,
    }));
    if (!isStream(job.source)) return { buffer: runs[0].page as GPUBuffer, spans };

    // Views that read the same or the following vertices share an upload, unless each needs its own origin.
    const windows: Window[] = [];
    let size = 0;
    for (const span of spans) {
      const origin = job.source.wide ? span.folded.anchor : ZERO;
      let last = windows[windows.length - 1];
      if (last?.origin !== origin || span.vertex < last.first || span.vertex > last.end) {
        last = { first: span.vertex, end: span.vertex, at: size, origin };
        windows.push(last);
      }
      last.end = Math.max(last.end, span.vertex + vertexSpan(span.count, job.topology));
      size = last.at + last.end - last.first;
      span.vertex += last.at - last.first;
    }
    const buffer = input.reserve(12 * size);
    this.upload(device.queue, job.source, windows, size, buffer, packer);
    return { buffer, spans };
  }

  private upload(
    queue: GPUQueue,
    stream: Stream,
    windows: Window[],
    size: number,
    buffer: GPUBuffer,
    packer: Packer,
  ): void {
    const { positions, offset } = stream;
    // Dawn in Node cannot read shared memory, nor a browser a buffer that can be resized.
    const { resizable } = positions.buffer as { resizable?: boolean };
    if (isPacked(stream) && positions.buffer instanceof ArrayBuffer && !resizable) {
      for (const { first, end, at } of windows) {
        const from = positions.byteOffset + 4 * (offset + 3 * first);
        queue.writeBuffer(buffer, 12 * at, new Uint8Array(positions.buffer, from, 12 * (end - first)));
      }
      return;
    }
    if (this.scratch.length < 3 * size) this.scratch = new Int32Array(buffer.size / 4);
    for (const { first, end, at, origin } of windows)
      packer.pack(stream, first, end - first, origin, this.scratch.subarray(3 * at));
    queue.writeBuffer(buffer, 0, this.scratch.buffer, 0, 12 * size);
  }
}
