// The most that a second thread can gain on these cores: engines that share nothing, each in a worker of its own.
import type { Contestant, Runner, Settings } from '../types.js';
import type { Order, Reply } from './independent-worker.js';

/** Calls of `project` in each timed call, shared among the workers. */
const CALLS = 2;

function ask(worker: Worker, order: Order): Promise<void> {
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Reply>): void =>
      data.error ? reject(new Error(data.error)) : resolve();
    worker.onerror = ({ message }): void => reject(new Error(message || 'a worker did not start'));
    worker.postMessage(order);
  });
}

export function independentEngines(count: 1 | 2, settings: Settings, uploaded: boolean, name: string): Contestant {
  const start = async (): Promise<Runner> => {
    const workers = Array.from(
      { length: count },
      () => new Worker(new URL('./independent-worker.ts', import.meta.url), { type: 'module' }),
    );
    const all = (order: Order): Promise<unknown> => Promise.all(workers.map((worker) => ask(worker, order)));
    const close = (): void => {
      for (const worker of workers) worker.terminate();
    };
    await all({ step: 'start', settings, uploaded }).catch((error: unknown) => {
      close();
      throw error;
    });
    return {
      run: () => all({ step: 'run', calls: CALLS / count }),
      check: () => all({ step: 'check' }).then(() => undefined),
      close,
    };
  };
  return { name, points: CALLS * settings.points, start };
}
