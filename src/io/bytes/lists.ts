// Two classes rather than one generic, so that each `push` is compiled for a single type of array.
import { arrayLike } from './arrays.js';

/** A list of 32-bit indices whose length is not known beforehand. */
export class IndexList {
  length = 0;
  private values: Uint32Array = new Uint32Array(256);

  push(value: number): void {
    if (this.length === this.values.length) this.values = doubled(this.values);
    this.values[this.length++] = value;
  }

  /** Gives a copy of the list, and empties it. */
  take(): Uint32Array {
    const taken = this.values.slice(0, this.length);
    this.length = 0;
    return taken;
  }
}

/** A list of numbers from text, whose length is not known beforehand. */
export class FloatList {
  length = 0;
  /** To be set on meeting a number that float32 would change. */
  wide = false;
  private values: Float64Array = new Float64Array(256);

  push(value: number): void {
    if (this.length === this.values.length) this.values = doubled(this.values);
    this.values[this.length++] = value;
  }

  /** Gives a copy of the list, in float32 unless it is `wide`, and empties it. */
  take(): Float32Array | Float64Array {
    const values = this.values.subarray(0, this.length);
    this.length = 0;
    return this.wide ? values.slice() : new Float32Array(values);
  }
}

function doubled<T extends Uint32Array | Float64Array>(values: T): T {
  const grown = arrayLike(values, 2 * values.length);
  grown.set(values);
  return grown;
}
