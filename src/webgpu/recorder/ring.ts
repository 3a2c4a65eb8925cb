import { REGION_WORDS } from '../../core/region.js';
import { Usage } from '../buffers.js';
import { DRAW_FIELDS, HULL_WORDS, PARAM_FIELDS, SPAN_WORDS } from '../structs.js';

/** Recordings of one recorder that can wait to be submitted. */
const SLOTS = 64;
/** The most that one view writes. Indexed draws have one more argument. */
const WORDS_PER_VIEW = SPAN_WORDS + PARAM_FIELDS.length + HULL_WORDS + DRAW_FIELDS.length + 1;

/**
 * Makes writes take effect in an encoder's order. A `writeBuffer` runs ahead of every encoder not yet submitted, and
 * all of them would see the last view. So each recording has a slot of its own, and its encoder copies from there.
 */
export class Ring {
  private readonly queue: GPUQueue;
  private readonly buffer: GPUBuffer;
  private readonly words: Uint32Array<ArrayBuffer>;
  private readonly copies: { target: GPUBuffer; offset: number; from: number; length: number }[] = [];
  private used = 0;
  private slot = 0;

  constructor(device: GPUDevice, label: string, views: number, regions: boolean) {
    this.words = new Uint32Array(views * (WORDS_PER_VIEW + (regions ? REGION_WORDS : 0)));
    this.queue = device.queue;
    this.buffer = device.createBuffer({
      label,
      size: SLOTS * this.words.byteLength,
      usage: Usage.COPY_SRC | Usage.COPY_DST,
    });
  }

  write(target: GPUBuffer, offset: number, words: ArrayLike<number>): void {
    this.words.set(words, this.used);
    this.copies.push({ target, offset, from: this.used, length: words.length });
    this.used += words.length;
  }

  /** Records the writes since the last flush. */
  flush(encoder: GPUCommandEncoder): void {
    const start = this.words.byteLength * this.slot;
    this.slot = (this.slot + 1) % SLOTS;
    this.queue.writeBuffer(this.buffer, start, this.words, 0, this.used);
    this.used = 0;
    for (const { target, offset, from, length } of this.copies.splice(0)) {
      encoder.copyBufferToBuffer(this.buffer, start + 4 * from, target, offset, 4 * length);
    }
  }

  destroy(): void {
    this.buffer.destroy();
  }
}
