import { ClipspaceError, messageOf } from '../core/errors.js';
import type { Shape } from './shaders.js';

/** Dawn's instance must outlive every device that it made. */
let dawn: Promise<GPU> | undefined;

/** What to do where WebGPU, or its adapter, is missing. */
const ADVICE = {
  firefox: 'use a recent release, and in about:config set dom.webgpu.enabled and gfx.webgpu.ignore-blocklist',
  chrome: 'use a recent release, check the GPU driver, or start Chrome with --enable-unsafe-webgpu',
  safari: 'it needs Safari 26 or later, outside Lockdown Mode',
  other: 'check the GPU driver, which on Linux must offer Vulkan',
};

export function browserOf(): keyof typeof ADVICE {
  const agent = globalThis.navigator?.userAgent ?? '';
  if (agent.includes('Firefox/')) return 'firefox';
  if (agent.includes('Chrome/')) return 'chrome';
  return agent.includes('Safari/') ? 'safari' : 'other';
}

function unavailable(message: string, cause?: unknown): ClipspaceError {
  return new ClipspaceError('unavailable', message, { cause });
}

async function findGpu(): Promise<GPU> {
  if (typeof navigator !== 'undefined' && navigator.gpu) return navigator.gpu;
  if ('Deno' in globalThis) throw unavailable('this Deno has no WebGPU; run it with --unstable-webgpu');
  if (typeof process === 'undefined' || !process.versions?.node) {
    const insecure = globalThis.isSecureContext === false;
    throw unavailable(
      `this browser has no WebGPU here; ${insecure ? 'it needs HTTPS or localhost' : ADVICE[browserOf()]}`,
    );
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

/** The hardware shape is safe everywhere. The software shape's long loops are known to be so only on SwiftShader. */
export function shapeFor(info: GPUAdapterInfo | undefined): Shape {
  return /swiftshader/i.test(nameOf(info)) ? 'software' : 'hardware';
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
    if (!adapter) throw unavailable(`WebGPU has no adapter; ${ADVICE[browserOf()]}`);
    if (hardwareOnly && isSoftware(adapter.info)) {
      throw unavailable(`the only WebGPU adapter is a software one, ${nameOf(adapter.info)}`);
    }
    const requiredFeatures: GPUFeatureName[] = adapter.features.has('subgroups') ? ['subgroups'] : [];
    return await adapter.requestDevice({ label: 'clipspace', requiredFeatures });
  } catch (cause) {
    throw cause instanceof ClipspaceError ? cause : unavailable(`WebGPU gave no device: ${messageOf(cause)}`, cause);
  }
}
