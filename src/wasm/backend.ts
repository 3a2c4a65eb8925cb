import type { Backend } from '../core/backend.js';
import { ClipspaceError, messageOf } from '../core/errors.js';
import type { Packer } from '../core/packer.js';
import { type Paged, type Pager, storePages } from '../core/pages.js';
import { loadBinary } from './binary.js';
import { type Meter, Module } from './module.js';
import { IMPLEMENTATIONS } from './operations/index.js';
import { simdPacker } from './packer.js';
import { Pool } from './pool.js';

/** For benchmarks and tests; not part of the public API. */
export interface WasmTuning {
  profile?: Meter;
  /** Takes the module without relaxed SIMD. */
  plainSimd?: boolean;
  /** Is told the pool, to see how its threads fare. */
  onPool?(pool: Pool): void;
}

/** A pool of so many threads, or of one with the reason why. */
async function startPool(threads: number, { profile, plainSimd }: WasmTuning): Promise<[Pool, string?]> {
  const start = async (shared: boolean): Promise<Module> =>
    Module.start(await loadBinary(shared, plainSimd), shared, profile);
  try {
    if (threads === 1) return [new Pool(await start(false), 1)];
    let why = 'shared memory needs a cross-origin isolated page';
    if (typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false) {
      try {
        return [new Pool(await start(true), threads)];
      } catch (error) {
        why = `there is no shared memory (${messageOf(error)})`;
      }
    }
    return [new Pool(await start(false), 1), why];
  } catch (cause) {
    const advice = "it needs SIMD, and 'wasm-unsafe-eval' in a page's Content-Security-Policy";
    throw new ClipspaceError('unavailable', `WebAssembly did not start (${messageOf(cause)}); ${advice}`, { cause });
  }
}

/** For another back end's host, which has only the caller's thread. */
export async function createPacker(): Promise<Packer> {
  const [pool] = await startPool(1, {});
  return simdPacker(pool);
}

export async function createWasmBackend(threads: number, tuning: WasmTuning): Promise<Backend<Paged<number>>> {
  // WebAssembly memory never shrinks; it goes back to the system when nothing refers to it.
  let [pool, alone] = await startPool(threads, tuning);
  tuning.onPool?.(pool);
  const describe = (): string => {
    const { threads: count, failure } = pool.strength;
    const why = alone ?? failure;
    const simd = pool.module.binary.relaxed ? 'relaxed SIMD' : 'SIMD';
    return `WebAssembly ${simd} on ${count === 1 ? 'one thread' : `${count} threads`}${why ? `, since ${why}` : ''}`;
  };
  let last: string | undefined;
  const pager: Pager<number> = {
    pageBytes: 2 ** 26,
    create: (bytes) => pool.module.allocate(bytes),
    window: (page, byteOffset, words) =>
      pool.module.heap.words.i32.subarray((page + byteOffset) / 4).subarray(0, words),
    release: (page) => pool.module.exports.release(page),
  };
  return {
    name: 'wasm',
    get description(): string {
      return last ?? describe();
    },
    lost: false,
    pager,
    packer: async () => simdPacker(pool),
    store: (stream, order, call) => storePages(stream, order, simdPacker(pool), pager, call),
    run: (job, target) => IMPLEMENTATIONS[job.operation](job, target as never, pool),
    destroy(): void {
      if (last) return;
      last = describe();
      pool.destroy();
      pool = undefined as never;
    },
  };
}
