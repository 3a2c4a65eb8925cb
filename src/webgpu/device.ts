import { ClipspaceError, messageOf } from '../core/errors.js';
import type { Shape } from './shaders.js';

/** Dawn's instance must outlive every device that it made. */
let dawn: Promise<GPU> | undefined;

function unavailable(message: string, cause?: unknown): ClipspaceError {
  return new ClipspaceError('unavailable', message, { cause });
}

async function findGpu(): Promise<GPU> {
  if (typeof navigator !== 'undefined' && navigator.gpu) return navigator.gpu;
  if (typeof process === 'undefined' || !process.versions?.node) {
    throw unavailable('this browser has no WebGPU here; it needs a recent release, and HTTPS or localhost');
  }
  // Through a variable, so that a bundler does not follow it to a native module.
  const name = 'webgpu';
  dawn ??= import(/* @vite-ignore */ /* webpackIgnore: true */ name).then(({ create }) => create([]));
  return dawn.catch((cause: unknown) => {
    dawn = undefined;
    throw unavailable('WebGPU in Node needs the optional package: npm install webgpu', cause);
  });
}

export function isSoftware(info: GPUAdapterInfo | undefined): boolean {
  return !!info && (info.isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|warp|basic render/i.test(nameOf(info)));
}

/** Mesa's CPU driver silently cuts an invocation's loops short, which one that walks a whole tile would meet. */
export function shapeFor(info: GPUAdapterInfo | undefined): Shape {
  return isSoftware(info) && !/mesa|llvmpipe|lavapipe/i.test(nameOf(info)) ? 'software' : 'hardware';
}

export function nameOf(info: GPUAdapterInfo | undefined): string {
  const { vendor, architecture, description } = info ?? {};
  return [vendor, architecture, description && `(${description})`].filter(Boolean).join(' ') || 'an unnamed adapter';
}

/** A new device with default limits. With `hardwareOnly`, a software adapter counts as none. */
export async function requestDevice(hardwareOnly: boolean): Promise<GPUDevice> {
  const gpu = await findGpu();
  try {
    const powerPreference = 'high-performance';
    const adapter =
      (await gpu.requestAdapter({ powerPreference })) ??
      (await gpu.requestAdapter({ powerPreference, featureLevel: 'compatibility' }));
    if (!adapter) {
      const advice = dawn ? 'which on Linux must offer Vulkan' : 'or start Chrome with --enable-unsafe-webgpu';
      throw unavailable(`WebGPU has no adapter; check the GPU driver, ${advice}`);
    }
    if (hardwareOnly && isSoftware(adapter.info)) {
      throw unavailable(`the only WebGPU adapter is a software one, ${nameOf(adapter.info)}`);
    }
    const requiredFeatures: GPUFeatureName[] = adapter.features.has('subgroups') ? ['subgroups'] : [];
    return await adapter.requestDevice({ label: 'clipspace', requiredFeatures });
  } catch (cause) {
    throw cause instanceof ClipspaceError ? cause : unavailable(`WebGPU gave no device: ${messageOf(cause)}`, cause);
  }
}
