// Threads that start from text, in Node and in browsers, so that no bundler has to be told of them.

/** More threads than this gain nothing, as the caller's thread copies for them all. */
const MOST_BY_DEFAULT = 8;

export interface Thread {
  post(message: unknown, transfer?: Transferable[]): void;
  /** Whether it keeps Node alive, which it must while a reply is awaited. At first it does not. */
  hold(held: boolean): void;
  stop(): void;
  onMessage?(message: unknown): void;
  /** It could not start, threw, or ended. Not called after `stop`. */
  onFailure?(reason: string): void;
}

/** Reached without an import, which a bundler for browsers would try to follow. */
function nodeModule<Name extends 'os' | 'worker_threads'>(
  name: Name,
): (Name extends 'os' ? NodeOs : NodeThreads) | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as never;
}

interface NodeOs {
  availableParallelism(): number;
}

interface NodeThreads {
  Worker: new (
    source: string,
    options: { eval: true; execArgv: string[] },
  ) => {
    on(event: string, listener: (value: unknown) => void): void;
    postMessage(message: unknown, transfer?: Transferable[]): void;
    ref(): void;
    unref(): void;
    terminate(): Promise<number>;
  };
}

/** The threads to use by default, the caller's included. */
export function coreCount(): number {
  const cores = nodeModule('os')?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
  return Math.min(cores, MOST_BY_DEFAULT);
}

const IN_NODE = `const { parentPort: port } = require('node:worker_threads');
const listen = (handler) => port.on('message', handler), reply = (...given) => port.postMessage(...given);`;
const IN_BROWSER = `const listen = (handler) => { onmessage = ({ data }) => handler(data); }, reply = postMessage;`;

/**
 * Runs a script that stands alone, but for `listen(handler)` and `reply(message, transfer)`.
 * Throws where there are no workers, or a policy forbids them.
 */
export function startWorker(source: string): Thread {
  let stopped = false;
  const fail = (reason: string): void => void (stopped || thread.onFailure?.(reason));
  let thread: Thread;
  const threads = nodeModule('worker_threads');
  if (threads) {
    // The caller's flags, such as --input-type and loaders, are not for this script.
    const worker = new threads.Worker(`${IN_NODE}\n${source}`, { eval: true, execArgv: [] });
    worker.on('message', (message) => thread.onMessage?.(message));
    worker.on('error', (error) => fail(String(error)));
    worker.on('exit', () => fail('a worker ended'));
    worker.unref();
    thread = {
      post: (message, transfer) => worker.postMessage(message, transfer),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      stop(): void {
        stopped = true;
        void worker.terminate();
      },
    };
    return thread;
  }
  const url = URL.createObjectURL(new Blob([`${IN_BROWSER}\n${source}`], { type: 'text/javascript' }));
  const worker = new Worker(url);
  worker.onmessage = ({ data }): void => thread.onMessage?.(data);
  worker.onerror = (event): void => {
    event.preventDefault();
    fail(event.message || "a worker did not start; a Content-Security-Policy needs 'worker-src blob:'");
  };
  thread = {
    post: (message, transfer = []) => worker.postMessage(message, transfer),
    hold(): void {},
    stop(): void {
      stopped = true;
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
  return thread;
}
