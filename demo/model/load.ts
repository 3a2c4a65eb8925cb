import type { Model } from './model.js';

/** Files that are shown as one, or the generated valley. */
export type Source = File[] | { density: number };
export type Reply = { progress: number } | { model: Model } | { error: string };

/** Reads in a worker of its own, whose memory goes with it. */
export function loadModel(source: Source, signal: AbortSignal, report: (share: number) => void): Promise<Model> {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Model>((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = (event) => reject(new Error(`The reader stopped: ${event.message ?? 'it could not be loaded'}`));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('progress' in data) report(data.progress);
      else if ('model' in data) resolve(data.model);
      else reject(new Error(data.error));
    };
    worker.postMessage(source);
  }).finally(() => worker.terminate());
}
