import type { Pager } from '../core/pages.js';
import { BATCH } from './batches.js';
import { bindingLimit, Usage } from './buffers.js';
import { onQueue } from './polling.js';
import type { Runner } from './runner.js';
import { scoped } from './scopes.js';

/** Of an upload. Pages shrink with batches. */
const PAGE_BYTES = 2 ** 27;
/** `writeBuffer` holds a copy until the device has taken it. The host waits when twice this much is held. */
const STAGED_BYTES = 2 ** 26;

/** Keeps an upload's pages in device buffers, and lists them in `pages`. */
export function gpuPager(device: GPUDevice, runner: Runner, pages: Set<GPUBuffer>): Pager<GPUBuffer> {
  const scale = runner.batchSize / BATCH;
  let staged = 0;
  let writes: Promise<unknown>[] = [];
  let earlier: Promise<unknown> | undefined;
  /** Lets the implementation take what is staged. Gives the promise of the flush before. */
  const flush = (): Promise<unknown> | undefined => {
    const before = earlier;
    device.queue.submit([]);
    earlier = Promise.all([...writes, onQueue(device, device.queue.onSubmittedWorkDone())]);
    earlier.catch(() => {});
    writes = [];
    staged = 0;
    return before;
  };
  return {
    pageBytes: Math.min(bindingLimit(device), PAGE_BYTES * scale),
    async create(size) {
      const usage = Usage.STORAGE | Usage.COPY_DST | Usage.COPY_SRC;
      let page!: GPUBuffer;
      await scoped(device, () => {
        page = device.createBuffer({ label: 'clipspace upload', size, usage });
      }).catch((error: unknown) => {
        page?.destroy();
        throw error;
      });
      pages.add(page);
      return page;
    },
    write(page, at, words) {
      const written = scoped(device, () => device.queue.writeBuffer(page, at, words));
      written.catch(() => {});
      writes.push(written);
      staged += words.byteLength;
      return staged >= STAGED_BYTES * scale ? flush() : undefined;
    },
    async finish() {
      const before = earlier;
      await scoped(device, () => void flush());
      await before;
      await earlier;
    },
    async read(page, at, words) {
      const submission = {
        prepare: (stamp: number) => runner.pass.configure({ stamp }),
        compute: () => [{ buffer: page, offset: at, bytes: words.byteLength }],
        receive: (mapped: ArrayBuffer, [from]: number[]) => words.set(new Int32Array(mapped, from, words.length)),
      };
      await runner.trips.run([submission], 1);
    },
    release(page) {
      pages.delete(page);
      page.destroy();
    },
  };
}
