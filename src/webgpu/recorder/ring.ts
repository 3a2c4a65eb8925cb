import { Usage } from '../buffers.js';
import { DRAW_FIELDS, PARAM_FIELDS, SPAN_WORDS } from '../structs.js';

/** Recordings of one recorder that can wait to be submitted. */
const SLOTS = 64;
const SLOT_WORDS = SPAN_WORDS + PARAM_FIELDS.length + DRAW_FIELDS.length;

/**
 * Makes writes take effect in an encoder's order. A `writeBuffer` runs ahead of every encoder not yet submitted, and
 * all of them would see the last view. So each recording has a slot of its own, and its encoder copies from there.
 */
export class Ring {
  private readonly queue: GPUQueue;
  private readonly buffer: GPUBuffer;
  private readonly words = new Uint32Array(SLOT_WORDS);
  private readonly copies: { target: GPUBuffer; offset: number; from: number; length: number }[] = [];
  private used = 0;
  private slot = 0;

  constructor(device: GPUDevice, label: string) {
    this.queue = device.queue;
    this.buffer = device.createBuffer({ label, size: 4 * SLOTS * SLOT_WORDS, usage: Usage.COPY_SRC | Usage.COPY_DST });
  }

  write(target: GPUBuffer, offset: number, words: ArrayLike<number>): void {
    this.words.set(words, this.used);
    this.copies.push({ target, offset, from: this.used, length: words.length });
    this.used += words.length;
  }

  /** Records the writes since the last flush. */
  flush(encoder: GPUCommandEncoder): void {
    const start = 4 * SLOT_WORDS * this.slot;
    this.slot = (this.slot + 1) % SLOTS;
    this.used = 0;
    this.queue.writeBuffer(this.buffer, start, this.words);
    for (const { target, offset, from, length } of this.copies.splice(0)) {
      encoder.copyBufferToBuffer(this.buffer, start + 4 * from, target, offset, 4 * length);
    }
  }

  destroy(): void {
    this.buffer.destroy();
  }
}
