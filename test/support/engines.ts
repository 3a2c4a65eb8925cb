import { setFlagsFromString } from 'node:v8';
import { afterAll, afterEach, beforeAll, describe, expect } from 'vitest';
import { createEngineWith } from '../../src/engine/create.js';
import type { Engine } from '../../src/index.js';
import { type DeviceKind, openDevice } from './device.js';

export interface Configuration {
  name: string;
  backend: Engine['backend'];
  /** Forces a kernel shape. */
  shape?: 'software' | 'hardware';
  kind?: DeviceKind;
  /** Takes the module with relaxed SIMD, and otherwise the one without. */
  relaxed?: boolean;
  /** Whether it also runs the tests of a million vertices and more. */
  large: boolean;
}

/** Every engine that the suites run on. */
export const ENGINES: Configuration[] = [
  { name: 'reference', backend: 'reference', large: false },
  { name: 'wasm', backend: 'wasm', large: true },
  { name: 'wasm, relaxed SIMD', backend: 'wasm', relaxed: true, large: false },
  { name: 'webgpu', backend: 'webgpu', large: true },
  {
    name: 'webgpu, hardware shape with subgroups',
    backend: 'webgpu',
    shape: 'hardware',
    kind: { features: ['subgroups'] },
    large: false,
  },
  {
    name: 'webgpu, hardware shape in compatibility mode',
    backend: 'webgpu',
    shape: 'hardware',
    kind: { compatibility: true },
    large: false,
  },
];

/** Subgroups change only how the mask stores one-bit marks. Suites about other things need not compile it all again. */
export const WITHOUT_SUBGROUPS = ENGINES.filter(({ kind }) => !kind?.features);

/** Node 20 has it behind a flag. */
export function allowRelaxedSimd() {
  if (process.version.startsWith('v20.')) setFlagsFromString('--experimental-wasm-relaxed-simd');
}

/** Starts an engine that is sure to be on the back end named. `errors` collects uncaptured GPU errors. */
export async function openEngine({ backend, shape, kind, relaxed }: Omit<Configuration, 'name' | 'large'>) {
  if (relaxed) allowRelaxedSimd();
  const { device, errors } = backend === 'webgpu' ? await openDevice(kind) : { device: undefined, errors: [] };
  const engine = await createEngineWith({ backend, device }, { shape, plainSimd: !relaxed });
  expect(engine.description.includes('relaxed')).toBe(!!relaxed);
  expect(engine.backend).toBe(backend);
  const close = () => {
    engine.destroy();
    device?.destroy();
  };
  return { engine, device, errors, close };
}

type Context = Configuration & Awaited<ReturnType<typeof openEngine>>;

/** Declares a suite once for each engine. The context's `engine` is there once its tests run. */
export function describeEngines(title: string, suite: (context: Context) => void, engines = ENGINES) {
  for (const configuration of engines) {
    describe(`${title} on ${configuration.name}`, () => {
      const context = { ...configuration } as Context;
      beforeAll(async () => void Object.assign(context, await openEngine(configuration)));
      afterEach(async () => {
        await context.device?.queue.onSubmittedWorkDone();
        expect(context.errors.splice(0)).toEqual([]);
      });
      afterAll(() => context.close?.());
      suite(context);
    });
  }
}
