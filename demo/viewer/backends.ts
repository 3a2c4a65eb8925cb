import type { BackendName } from 'clipspace';
import type { Model } from '../model/model.js';
import { createCpuRenderer } from '../render/cpu-renderer.js';
import { type Gpu, openGpu } from '../render/gpu.js';
import { createGpuRenderer } from '../render/gpu-renderer.js';
import type { Probe } from '../render/probe.js';
import type { Renderer } from '../render/renderer.js';

/** Knows which back end draws, and moves to `wasm` when WebGPU is missing or fails. */
export class Backends {
  name: BackendName = 'wasm';
  gpu?: Gpu;
  /** Why WebGPU is not in use, unless that was the visitor's choice. */
  notice = '';
  readonly ready: Promise<void>;

  constructor(private readonly changed: () => void) {
    this.ready = this.#open();
  }

  get description(): string {
    if (this.name === 'wasm') return 'SIMD on the CPU, drawn from the arrays that come back.';
    if (this.name === 'reference') return 'Plain float64 loops: the slow, exact yardstick.';
    const slow = this.gpu?.software ? ' That is software, so Wasm is likely faster.' : '';
    return `Frames stay on the device: ${this.gpu?.name}.${slow}`;
  }

  choose(name: BackendName): void {
    this.name = name;
    if (this.gpu) this.notice = '';
    this.changed();
  }

  createRenderer(model: Model, probe: Probe): Promise<Renderer> {
    if (this.name === 'webgpu' && this.gpu) return createGpuRenderer(this.gpu.device, model);
    return createCpuRenderer(this.name === 'reference' ? undefined : probe, model);
  }

  fallBack(reason: string): void {
    if (this.name === 'webgpu') this.name = 'wasm';
    this.notice = `${reason}, so this page runs on WebAssembly.`;
    this.changed();
  }

  async #open(): Promise<void> {
    this.gpu = await openGpu().catch(() => undefined);
    if (!this.gpu) return this.fallBack('WebGPU is not available in this browser');
    const { device } = this.gpu;
    device.onuncapturederror = ({ error }) => this.fallBack(`WebGPU failed (${error.message})`);
    void device.lost.then(() => {
      this.gpu = undefined;
      this.fallBack('The WebGPU device was lost');
    });
    this.choose(this.gpu.software ? 'wasm' : 'webgpu');
  }
}
