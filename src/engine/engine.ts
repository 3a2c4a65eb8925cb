import { type Backend, isStream, type Job, type Stored } from '../core/backend.js';
import type { Call } from '../core/call.js';
import { attached } from '../core/check.js';
import { ClipspaceError, messageOf } from '../core/errors.js';
import { checkGeometry, checkIndices, checkIntact, type Stream } from '../core/geometry.js';
import type { Geometry, Options, Resident } from '../core/types.js';
import type { Choice } from './choose.js';
import { Queue } from './queue.js';
import type { Request } from './request.js';
import { Upload } from './resident.js';

/** The work of one operation. `run` may be repeated on another back end. */
export interface Task {
  /** The caller's memory that it writes to. */
  buffers: ArrayBufferLike[];
  run(backend: Backend, job: Job): Promise<void>;
  results(): unknown[];
}

/** Devices that one call may see lost before it gives up on WebGPU. */
const ATTEMPTS = 3;
/** Indices checked between two looks at the clock. */
const INDEX_STEP = 2 ** 20;

/** An engine's state: its back end, which it replaces when the device is lost, and its calls. */
export class EngineCore {
  choice: Choice;
  private readonly replace: ((lastResort: boolean) => Promise<Choice>) | undefined;
  private readonly queue = new Queue();
  private destroyed = false;

  /** Without `replace`, the device is the caller's, and its loss is final. */
  constructor(choice: Choice, replace: ((lastResort: boolean) => Promise<Choice>) | undefined) {
    this.choice = choice;
    this.replace = replace;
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
        await this.attempt(call, upload, (backend) =>
          task.run(backend, { operation, settings, source, topology, views, call }),
        );
      } finally {
        // Memory that was taken away meanwhile is the cause of any failure, and spoils any result.
        if (isStream(source)) checkIntact(source);
        for (const buffer of task.buffers) attached(buffer, 'into');
      }
      const results = task.results();
      return request.many ? results : results[0];
    });
  }

  async upload(geometry: Geometry): Promise<Resident> {
    this.checkAlive();
    const corners = checkGeometry(geometry, true);
    const streams = corners.indices ? [checkGeometry(geometry, false), corners] : [corners];
    const whenIdle = (work: () => void): void => {
      if (!this.destroyed) this.queue.add({}, [], async () => work()).catch(() => {});
    };
    return this.queue.add({}, [], async (call) => {
      if (corners.indices) await checkIndicesInSteps(corners, call);
      return this.attempt(call, undefined, async (backend) => {
        const stored: Stored[] = [];
        try {
          for (const stream of streams) stored.push(await backend.store(stream, call));
          checkIntact(corners);
        } catch (error) {
          for (const each of stored) each.release();
          throw error;
        }
        return new Upload(this, backend, stored, whenIdle);
      });
    });
  }

  destroy(): void {
    if (this.destroyed) return;
    this.destroyed = true;
    const reason = new ClipspaceError('destroyed', 'the engine was destroyed before the call finished');
    this.queue.stop(reason, () => this.choice.backend.destroy());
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
        if (!backend.lost || !this.replace) throw error;
      }
    }
  }

  private async recover(lastResort: boolean): Promise<void> {
    if (!this.replace) throw new ClipspaceError('device-lost', "the caller's GPU device was lost; make a new engine");
    this.choice.backend.destroy();
    const { backend, description } = await this.replace(lastResort).catch((cause: unknown) => {
      throw new ClipspaceError('device-lost', `the GPU device was lost, and ${messageOf(cause)}`, { cause });
    });
    this.choice = { backend, description: `${description}; an earlier GPU device was lost` };
  }
}

async function checkIndicesInSteps(stream: Stream, call: Call): Promise<void> {
  for (let first = 0; first < stream.length; first += INDEX_STEP) {
    const end = Math.min(stream.length, first + INDEX_STEP);
    checkIndices(stream, first, end);
    if (call.advance(0, end - first)) await call.pause();
  }
}
