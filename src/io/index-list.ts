/** A list of 32-bit indices whose length is not known beforehand. */
export class IndexList {
  length = 0;
  private values: Uint32Array = new Uint32Array(256);

  push(value: number): void {
    if (this.length === this.values.length) {
      const grown = new Uint32Array(2 * this.length);
      grown.set(this.values);
      this.values = grown;
    }
    this.values[this.length++] = value;
  }

  /** Gives a copy of the list, and empties it. */
  take(): Uint32Array {
    const taken = this.values.slice(0, this.length);
    this.length = 0;
    return taken;
  }
}
