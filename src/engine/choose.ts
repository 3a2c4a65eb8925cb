import type { Backend } from '../core/backend.js';
import { ClipspaceError } from '../core/errors.js';
import { createReferenceBackend } from '../reference/backend.js';
import { createWasmBackend } from '../wasm/backend.js';
import { type Tuning, WebGpuBackend } from '../webgpu/backend.js';
import { requestDevice } from '../webgpu/device.js';
import type { EngineOptions } from './types.js';

export interface Choice {
  backend: Backend;
  /** Why this one. */
  reason: string;
}

/** Starts the back end asked for, or for `'auto'` the first that can start. `unfit` is a reason to rule out WebGPU. */
export async function choose(
  { backend: wanted, device }: EngineOptions,
  tuning: Tuning,
  unfit?: string,
): Promise<Choice> {
  const auto = wanted === 'auto';
  const starters = {
    async webgpu(): Promise<Backend> {
      if (unfit) throw new ClipspaceError('unavailable', unfit);
      // A software adapter is several times slower than SIMD on the same cores.
      return new WebGpuBackend(device ?? (await requestDevice(auto)), !device, tuning);
    },
    wasm: (): Promise<Backend> => createWasmBackend(tuning.profile),
    reference: async (): Promise<Backend> => createReferenceBackend(),
  };
  const reasons: string[] = [];
  for (const [name, start] of Object.entries(starters)) {
    if (!auto && name !== wanted) continue;
    try {
      const backend = await start();
      if (name === 'webgpu' && device) reasons.push("the caller's device");
      else if (reasons.length === 0) reasons.push(auto ? 'a hardware adapter was found' : 'asked for by name');
      return { backend, reason: reasons.join('; ') };
    } catch (error) {
      if (!auto || !(error instanceof ClipspaceError)) throw error;
      reasons.push(error.message);
    }
  }
  throw new ClipspaceError('unavailable', `no back end could start: ${reasons.join('; ')}`);
}
