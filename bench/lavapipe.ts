// Gives this process what a page has, with Dawn on Mesa's lavapipe as its WebGPU.
import { availableParallelism } from 'node:os';
import { lavapipeEnvironment } from '../scripts/lavapipe.js';

/** Dawn must not have started in this process: the Vulkan loader reads the environment only once. */
export async function startLavapipe(): Promise<void> {
  Object.assign(process.env, await lavapipeEnvironment());
  const { create, globals } = await import('webgpu');
  const userAgent = `Dawn in Node ${process.versions.node}`;
  const navigator = { gpu: create([]), userAgent, hardwareConcurrency: availableParallelism() };
  Object.assign(globalThis, globals);
  Object.defineProperty(globalThis, 'navigator', { value: navigator, configurable: true });
}
