/** A list of numbers from text, whose length is not known beforehand. */
export class FloatList {
  length = 0;
  /** To be set on meeting a number that float32 would change. */
  wide = false;
  private values: Float64Array = new Float64Array(256);

  push(value: number): void {
    if (this.length === this.values.length) {
      const grown = new Float64Array(2 * this.length);
      grown.set(this.values);
      this.values = grown;
    }
    this.values[this.length++] = value;
  }

  /** Gives a copy of the list, in float32 unless it is `wide`, and empties it. */
  take(): Float32Array | Float64Array {
    const values = this.values.subarray(0, this.length);
    this.length = 0;
    return this.wide ? values.slice() : new Float32Array(values);
  }
}
