import type { Backend } from '../core/backend.js';
import { type Paged, type Pager, storePages } from '../core/pages.js';
import { type Meter, Module } from './module.js';
import { IMPLEMENTATIONS } from './operations/index.js';

export async function createWasmBackend(meter: Meter): Promise<Backend<Paged<number>>> {
  // WebAssembly memory never shrinks; it goes back to the system when nothing refers to it.
  let module = await Module.start(meter);
  const pager: Pager<number> = {
    pageBytes: 2 ** 26,
    create: (bytes) => module.allocate(bytes),
    write: (page, byteOffset, words) => module.words.i32.set(words, (page + byteOffset) / 4),
    release: (page) => module.exports.release(page),
  };
  return {
    name: 'wasm',
    description: 'WebAssembly SIMD on one core',
    lost: false,
    pager,
    store: (stream, call) => storePages(stream, pager, call),
    run: (job, target) => IMPLEMENTATIONS[job.operation](job, target as never, module),
    destroy(): void {
      module = undefined as never;
    },
  };
}
