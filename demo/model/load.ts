import type { View } from 'clipspace';
import type { Model } from './model.js';
import type { Refinement } from './octrees.js';

/** Files that are shown as one, or the generated valley. */
export type Source = File[] | { density: number };
/** With a `limit` to the points that are held, large files are first read in part, and then again for a `view`. */
export type Request = { source: Source; limit?: number } | { view: View };
export type Reply = { progress: number } | Refinement | { error: string };

/** Reads in a worker of its own, whose memory goes with it. It answers one request at a time. */
export class Reader {
  readonly #worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  #reject?: (reason: unknown) => void;
  #closed?: DOMException;

  /** An abort before the model is there closes the reader, as does a model that is whole. */
  async open(source: Source, signal: AbortSignal, report: (share: number) => void, limit?: number): Promise<Model> {
    const close = (): void => this.close();
    signal.addEventListener('abort', close);
    let model: Model | undefined;
    try {
      signal.throwIfAborted();
      model = (await this.#ask({ source, limit }, report)).model as Model;
      return model;
    } finally {
      signal.removeEventListener('abort', close);
      if (!model || model.count === model.total) close();
    }
  }

  refine(view: View, report: (share: number) => void): Promise<Refinement> {
    return this.#ask({ view }, report);
  }

  close(): void {
    this.#worker.terminate();
    this.#closed = new DOMException('The reader was closed.', 'AbortError');
    this.#reject?.(this.#closed);
  }

  #ask(request: Request, report: (share: number) => void): Promise<Refinement> {
    const worker = this.#worker;
    return new Promise((resolve, reject) => {
      if (this.#closed) throw this.#closed;
      this.#reject = reject;
      worker.onerror = (event) => reject(new Error(`The reader stopped: ${event.message ?? 'it could not be loaded'}`));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ('progress' in data) report(data.progress);
        else if ('error' in data) reject(new Error(data.error));
        else resolve(data);
      };
      worker.postMessage(request);
    });
  }
}

/** All of it. */
export function loadModel(source: Source, signal: AbortSignal, report: (share: number) => void): Promise<Model> {
  return new Reader().open(source, signal, report);
}
