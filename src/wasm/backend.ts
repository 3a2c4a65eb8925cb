import type { Backend } from '../core/backend.js';
import { type Paged, type Pager, storePages } from '../core/pages.js';
import { clip } from './clip.js';
import { type Meter, Module } from './module.js';
import { project } from './project.js';
import { Rasterizer } from './rasterize.js';
import { transform } from './transform.js';

export async function createWasmBackend(meter: Meter): Promise<Backend<Paged<number>>> {
  // WebAssembly memory never shrinks; it goes back to the system when nothing refers to it.
  let module = await Module.start(meter);
  let rasterizer = new Rasterizer(module);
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
    store: (stream, call) => storePages(stream, pager, call),
    transform: (job, space, output) => transform(module, job, space, output),
    project: (job, output) => project(module, job, output),
    clip: (job, cull, output) => clip(module, job, cull, output),
    rasterize: (job, raster) => rasterizer.draw(job, raster),
    destroy(): void {
      module = rasterizer = undefined as never;
    },
  };
}
