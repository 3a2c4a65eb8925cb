import { costOf, isStream } from '../core/backend.js';
import { isPlain } from '../core/optics.js';
import { type Packer, PLAIN_PACKER } from '../core/packer.js';
import { encodingOf } from '../core/runs.js';
import { BATCH, type Batch, batchesOf, type GpuJob, Stager } from './batches.js';
import { GrowableBuffer, Usage } from './buffers.js';
import type { Program } from './kernels.js';
import { GPU_OPERATIONS } from './operations/index.js';
import { Pass } from './pass.js';
import type { Profiler } from './profile.js';
import type { Programs } from './programs.js';
import { type Region, RoundTrips, type Submission } from './round-trips.js';

/** What jobs run on: one pass, and buffers that are kept from call to call. */
export class Runner {
  /** Vertices in a batch. It shrinks when memory runs out. */
  batchSize = BATCH;
  /** The back end swaps in the SIMD one when a call has use for it. */
  packer: Packer = PLAIN_PACKER;
  readonly pass: Pass;
  readonly trips: RoundTrips;
  private readonly device: GPUDevice;
  private readonly programs: Programs;
  private readonly input: GrowableBuffer;
  /** The columns of a result, or the planes of an image. */
  private readonly outputs: GrowableBuffer[];
  private stager = new Stager();

  constructor(device: GPUDevice, programs: Programs, profiler: Profiler | undefined) {
    this.device = device;
    this.programs = programs;
    this.pass = new Pass(device);
    this.trips = new RoundTrips(device, this.pass.params, profiler);
    this.input = new GrowableBuffer(device, 'input', Usage.STORAGE | Usage.COPY_DST);
    this.outputs = [0, 1, 2, 3].map((i) => new GrowableBuffer(device, `output ${i}`, Usage.STORAGE | Usage.COPY_SRC));
  }

  get bytes(): number {
    const all = [...this.pass.buffers, this.input, ...this.outputs, ...this.trips.readbacks];
    return all.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  async programOf({ operation, source, views, topology, settings }: GpuJob): Promise<Program> {
    return this.programs.get(await GPU_OPERATIONS[operation](), {
      topology,
      input: isStream(source) || source.encoding === 'absolute' ? 'packed' : 'grid',
      planes: views.some((view) => view.planes.length > 0),
      lens: views.some(({ lens }) => lens && !isPlain(lens)) || (views.some(({ lens }) => lens) && 'plain'),
      clipSpace: settings.space === 'clip',
      cull: settings.cull,
      squares: settings.pointSize > 1,
      region: views.some(({ region }) => region),
      spatial: !isStream(source) && !!source.blocks,
    });
  }

  batchesOf(job: GpuJob, tiles = Infinity): Iterable<Batch> {
    // Like batches, windows shrink when memory runs out.
    return batchesOf(job, this.batchSize / costOf(job), Math.max(1, Math.floor((tiles * this.batchSize) / BATCH)));
  }

  /** Uploads a batch and loads the pass with it. Gives the rows that a transform of it writes. */
  load(job: GpuJob, program: Program, batch: Batch): number {
    const { buffer, spans } = this.stager.stage(this.device, job, batch, this.input, this.packer);
    const { sources } = batch.runs[0];
    const input = { vertices: { buffer }, ...(sources && { order: { buffer: sources } }) };
    return this.pass.load(program, input, spans, encodingOf(job.source), job.settings.space);
  }

  /** A region to write, and then to read, for each size in bytes. */
  regions(sizes: readonly number[]): Region[] {
    return sizes.map((bytes, i) => ({ buffer: this.outputs[i].reserve(bytes), offset: 0, bytes }));
  }

  /**
   * Of an array, one batch can be staged and one read while a third computes. An upload needs no staging, so `ahead`
   * of its batches go to the device before the host first waits.
   */
  run({ source, call }: GpuJob, submissions: Iterable<Submission>, ahead: number): Promise<void> {
    return this.trips.run(submissions, isStream(source) ? Math.min(3, ahead) : ahead, () => call.check());
  }

  /** Frees every buffer. They come back as calls need them. */
  release(): void {
    for (const owned of [this.pass, this.trips, this.input, ...this.outputs]) owned.destroy();
    this.stager = new Stager();
  }
}

/** Tells the caller that a batch is done. */
export function reportBatch({ call }: GpuJob, batch: Batch): void {
  call.done += batch.progress;
  call.report();
}
