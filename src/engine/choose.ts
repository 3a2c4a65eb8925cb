import type { Backend } from '../core/backend.js';
import { ClipspaceError, messageOf } from '../core/errors.js';
import { coreCount } from '../core/workers.js';
import type { WasmTuning } from '../wasm/backend.js';
import type { GpuTuning } from '../webgpu/backend.js';
import { requestDevice } from '../webgpu/device.js';
import type { EngineOptions } from './types.js';

export type Tuning = GpuTuning & WasmTuning;

/** Each back end is fetched when it is wanted, so an app pays only for the one that it gets. */
const loadWasm = (): Promise<typeof import('../wasm/backend.js')> => import('../wasm/backend.js');

export interface Choice {
  backend: Backend;
  /** Why this one. */
  reason: string;
}

/** Starts the back end asked for, or for `'auto'` the first that can start. `unfit` is a reason to rule out WebGPU. */
export async function choose(
  { backend: wanted, device, threads = coreCount() }: EngineOptions,
  tuning: Tuning,
  unfit?: string,
): Promise<Choice> {
  const auto = wanted === 'auto';
  const starters = {
    async webgpu(): Promise<Backend> {
      if (unfit) throw new ClipspaceError('unavailable', unfit);
      // A software adapter is several times slower than SIMD on the same cores.
      const found = device ?? (await requestDevice(auto));
      const { WebGpuBackend } = await import('../webgpu/backend.js');
      return new WebGpuBackend(found, !device, async () => (await loadWasm()).createPacker(), tuning);
    },
    wasm: async (): Promise<Backend> => (await loadWasm()).createWasmBackend(threads, tuning),
    reference: async (): Promise<Backend> => (await import('../reference/backend.js')).createReferenceBackend(),
  };
  const reasons: string[] = [];
  for (const [name, start] of Object.entries(starters)) {
    if (!auto && name !== wanted) continue;
    try {
      const backend = await start();
      if (name === 'webgpu' && device) reasons.push("the caller's device");
      else if (reasons.length === 0) reasons.push(auto ? 'a hardware adapter was found' : 'asked for by name');
      return { backend, reason: reasons.join('; ') };
    } catch (cause) {
      const lazy = `the ${name} back end could not be loaded: ${messageOf(cause)}`;
      const error = cause instanceof ClipspaceError ? cause : new ClipspaceError('unavailable', lazy, { cause });
      if (!auto) throw error;
      reasons.push(error.message);
    }
  }
  throw new ClipspaceError('unavailable', `no back end could start: ${reasons.join('; ')}`);
}
