import { type AnyJob, type Backend, isStream, type Stored } from '../core/backend.js';
import type { Call } from '../core/call.js';
import { attached, object, oneOf } from '../core/check.js';
import { ClipspaceError, messageOf } from '../core/errors.js';
import { checkGeometry, checkIndices, checkIntact, copyOf, type Stream } from '../core/geometry.js';
import { checkInstancesIntact, SMALL_GEOMETRY } from '../core/instances.js';
import type { Geometry, Options, Resident, UploadOptions } from '../core/types.js';
import type { Tuning } from './choose.js';
import { type Choice, choose } from './choose.js';
import { Queue } from './queue.js';
import type { Request } from './request.js';
import { Upload } from './resident.js';
import { Shortcut } from './shortcut.js';
import type { EngineOptions } from './types.js';

/** The work of one operation. `run` may be repeated on another back end. */
export interface Task {
  /** The caller's memory that it writes to. */
  buffers: ArrayBufferLike[];
  run(backend: Backend, job: AnyJob): Promise<void>;
  results(): unknown[];
}

/** Devices that one call may see lost before it gives up on WebGPU. */
const ATTEMPTS = 3;
/** Indices checked between two looks at the clock. */
const INDEX_STEP = 2 ** 20;

/** An engine's state: its back end, which it replaces when that cannot go on, and its calls. */
export class EngineCore {
  choice: Choice;
  private readonly options: EngineOptions;
  private readonly tuning: Tuning;
  private readonly queue = new Queue();
  private readonly uploads = new Set<Upload>();
  private readonly shortcut: Shortcut | undefined;
  private destroyed = false;

  private constructor(choice: Choice, options: EngineOptions, tuning: Tuning) {
    this.choice = choice;
    this.options = options;
    this.tuning = tuning;
    if (options.backend === 'auto')
      this.shortcut = new Shortcut(async () => (await choose({ backend: 'wasm', threads: 1 }, {})).backend);
  }

  static async start(options: EngineOptions, tuning: Tuning): Promise<EngineCore> {
    return new EngineCore(await choose(options, tuning), options, tuning);
  }

  checkAlive(): void {
    if (this.destroyed) throw new ClipspaceError('destroyed', 'the engine was destroyed');
  }

  perform(request: Request, options: Options<unknown>, task: Task): Promise<unknown> {
    const { operation, settings, source, topology, views, upload } = request;
    return this.queue.add(options, task.buffers, async (call) => {
      call.total = request.total;
      try {
        if (isStream(source) && source.indices) await checkIndicesInSteps(source, call);
        await this.attempt(call, upload, (backend) => {
          const job = { operation, settings, source: upload?.partFor(topology) ?? source, topology, views, call };
          return this.shortcut?.run(backend, job, (chosen) => task.run(chosen, job)) ?? task.run(backend, job);
        });
      } finally {
        // Memory that was taken away meanwhile is the cause of any failure, and spoils any result.
        if (isStream(source)) checkIntact(source);
        for (const { instances } of views) if (instances) checkInstancesIntact(instances);
        for (const buffer of task.buffers) attached(buffer, 'into');
      }
      const results = task.results();
      return request.many ? results : results[0];
    });
  }

  async upload(geometry: Geometry, options: UploadOptions = {}): Promise<Resident> {
    this.checkAlive();
    const order = oneOf(object(options, 'options').order, 'order', ['given', 'spatial']);
    const corners = checkGeometry(geometry, order === 'given');
    const streams = corners.indices ? [checkGeometry(geometry, false), corners] : [corners];
    const discard = (upload: Upload): void => {
      const release = async (): Promise<void> => void (this.uploads.delete(upload) && upload.release());
      if (!this.destroyed) this.queue.add({}, [], release).catch(() => {});
    };
    return this.queue.add({}, [], async (call) => {
      if (corners.indices) await checkIndicesInSteps(corners, call);
      return this.attempt(call, undefined, async (backend) => {
        const stored: Stored[] = [];
        try {
          for (const stream of streams) {
            const small = order === 'given' && stream.length <= SMALL_GEOMETRY ? copyOf(stream) : undefined;
            stored.push(Object.assign(await backend.store(stream, order, call), { small }));
          }
          checkIntact(corners);
        } catch (error) {
          for (const each of stored) each.release();
          throw error;
        }
        const upload = new Upload(this, backend, stored, discard);
        this.uploads.add(upload);
        return upload;
      });
    });
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    const reason = new ClipspaceError('destroyed', 'the engine was destroyed before the call finished');
    this.queue.stop(reason, () => {
      this.uploads.clear();
      this.shortcut?.destroy();
      this.choice.backend.destroy();
    });
  }

  private async attempt<T>(call: Call, upload: Upload | undefined, work: (backend: Backend) => Promise<T>): Promise<T> {
    for (let losses = 0; ; losses++) {
      if (upload?.backend.lost) {
        throw new ClipspaceError('device-lost', 'the upload was lost with its GPU device; upload the geometry again');
      }
      if (this.choice.backend.lost) {
        await this.recover(losses >= ATTEMPTS);
        call.check();
      }
      const { backend } = this.choice;
      try {
        call.done = 0;
        return await work(backend);
      } catch (error) {
        call.check();
        if (backend.lost && !this.options.device) continue;
        const unfit = error instanceof ClipspaceError && error.code === 'unavailable' && backend.name === 'webgpu';
        if (!unfit || this.options.backend !== 'auto') throw error;
        await this.leaveWebGpu(error, call);
      }
    }
  }

  private async recover(lastResort: boolean): Promise<void> {
    if (this.options.device)
      throw new ClipspaceError('device-lost', "the caller's GPU device was lost; make a new engine");
    this.choice.backend.destroy();
    this.uploads.clear();
    const unfit = lastResort ? 'each new GPU device was lost in turn' : undefined;
    const { backend, reason } = await choose(this.options, this.tuning, unfit).catch((cause: unknown) => {
      throw new ClipspaceError('device-lost', `the GPU device was lost, and ${messageOf(cause)}`, { cause });
    });
    this.choice = { backend, reason: `${reason}; an earlier GPU device was lost` };
  }

  /** Moves to the CPU for good, with the uploads. If they cannot be moved, nothing changes. */
  private async leaveWebGpu(refusal: ClipspaceError, call: Call): Promise<void> {
    const choice = await choose(this.options, this.tuning, refusal.message);
    const moves: (() => void)[] = [];
    try {
      if (this.uploads.size > 0 && !choice.backend.pager) throw refusal;
      for (const upload of this.uploads) moves.push(await upload.copyTo(choice.backend, call));
    } catch (error) {
      choice.backend.destroy();
      throw error;
    }
    for (const move of moves) move();
    this.choice.backend.destroy();
    this.choice = choice;
  }
}

async function checkIndicesInSteps(stream: Stream, call: Call): Promise<void> {
  for (let first = 0; first < stream.length; first += INDEX_STEP) {
    const end = Math.min(stream.length, first + INDEX_STEP);
    checkIndices(stream, first, end);
    if (call.advance(0, end - first)) await call.pause();
  }
}
