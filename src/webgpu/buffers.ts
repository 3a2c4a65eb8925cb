import { scoped } from './scopes.js';

/** `GPUBufferUsage`, which is not a global on a server. */
export const Usage = {
  MAP_READ: 1,
  COPY_SRC: 4,
  COPY_DST: 8,
  VERTEX: 32,
  UNIFORM: 64,
  STORAGE: 128,
  INDIRECT: 256,
  QUERY_RESOLVE: 512,
} as const;

/** The most bytes that one storage binding can hold on this device. */
export function bindingLimit({ limits }: GPUDevice): number {
  return Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize);
}

/** A buffer that is kept from call to call, and replaced only to grow. */
export class GrowableBuffer {
  protected readonly device: GPUDevice;
  private readonly label: string;
  private readonly usage: number;
  protected held: GPUBuffer | undefined;

  constructor(device: GPUDevice, label: string, usage: number) {
    this.device = device;
    this.label = `clipspace ${label}`;
    this.usage = usage;
  }

  get bytes(): number {
    return this.held?.size ?? 0;
  }

  /** The buffer, with at least `bytes`. Growing loses its contents. */
  reserve(bytes = 0): GPUBuffer {
    if (this.held && this.held.size >= bytes) return this.held;
    if (this.held) this.retire(this.held);
    this.held = this.device.createBuffer({ label: this.label, size: this.sizeFor(bytes), usage: this.usage });
    return this.held;
  }

  destroy(): void {
    this.held?.destroy();
    this.held = undefined;
  }

  /** Sizes step by an eighth, so that a result that creeps up seldom needs a new buffer. */
  protected sizeFor(bytes: number): number {
    const unit = 2 ** Math.max(10, Math.floor(Math.log2(bytes)) - 3);
    return Math.max(1, Math.ceil(bytes / unit)) * unit;
  }

  protected retire(outgrown: GPUBuffer): void {
    outgrown.destroy();
  }
}

/** For commands that someone else submits, at a time unknown: an outgrown buffer lasts as long as the growable. */
export class RetainedBuffer extends GrowableBuffer {
  private readonly outgrown: GPUBuffer[] = [];

  constructor(device: GPUDevice, label: string, usage: number) {
    super(device, label, usage | Usage.COPY_DST);
  }

  override reserve(bytes = 0): GPUBuffer {
    const before = this.held;
    const buffer = super.reserve(bytes);
    if (buffer !== before) queueMicrotask(() => this.dropIfInvalid(buffer));
    return buffer;
  }

  override destroy(): void {
    for (const buffer of this.outgrown.splice(0)) buffer.destroy();
    super.destroy();
  }

  /** Sizes double, so all the outgrown buffers together are smaller than the one in use. */
  protected override sizeFor(bytes: number): number {
    return 2 ** Math.ceil(Math.log2(Math.max(32, bytes)));
  }

  protected override retire(outgrown: GPUBuffer): void {
    this.outgrown.push(outgrown);
  }

  /**
   * A failed allocation is told to the app's error scopes, not to ours, and its buffer would spoil every later frame.
   * An empty write finds it out.
   */
  private dropIfInvalid(buffer: GPUBuffer): void {
    scoped(this.device, () => this.device.queue.writeBuffer(buffer, 0, new Uint32Array(1), 0, 0)).catch(() => {
      if (this.held !== buffer) return;
      this.retire(buffer);
      this.held = undefined;
    });
  }
}
