/**
 * Vertices as LAS stores them: an int32 x, y, z at the start of each record, standing for `q × scale + offset`. An
 * engine takes this as geometry, and gives what it would for those float64 values, without an array of them being made.
 */
export class ScaledRecords {
  readonly bytes: Uint8Array;
  /** In bytes, of any alignment. */
  readonly stride: number;
  readonly count: number;
  readonly scale: readonly number[];
  readonly offset: readonly number[];

  constructor(layout: Pick<ScaledRecords, 'bytes' | 'stride' | 'count' | 'scale' | 'offset'>) {
    this.bytes = layout.bytes;
    this.stride = layout.stride;
    this.count = layout.count;
    this.scale = layout.scale;
    this.offset = layout.offset;
  }

  /** Whether `bytes` holds them all. */
  get intact(): boolean {
    return this.count === 0 || this.bytes.length >= (this.count - 1) * this.stride + 12;
  }

  /** Packs `count` vertices into `out` from `at` on, less `origin`. */
  gather(first: number, count: number, origin: readonly number[], out: Float32Array | Float64Array, at: number): void {
    const { bytes, stride, scale, offset } = this;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    for (let i = first; i < first + count; i++) {
      for (let axis = 0; axis < 3; axis++) {
        out[at++] = view.getInt32(i * stride + 4 * axis, true) * scale[axis] + offset[axis] - origin[axis];
      }
    }
  }
}
