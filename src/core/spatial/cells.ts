// One digit of a Morton code. Each bit halves the side that is then the longest, so cells stay near to cubes whatever
// the shape of the box, and a flat survey spends no bits on its height.

/** Coordinates as an upload stores them: float32, or the integers of its grid. */
export type Values = Float32Array | Int32Array;

export const MOST_BITS = 14;

export class Cells {
  /** The number of cells, which is also the key of a point outside the box. */
  count = 0;
  /** For each axis, what each of its slabs adds to a key. */
  private readonly tables = [0, 1, 2].map(() => new Uint16Array(2 ** MOST_BITS + 1));
  private readonly box = new Float64Array(6);
  private readonly density = new Float64Array(3);
  private readonly units: readonly number[];

  /** `units` are the lengths that 1 stands for on each axis. */
  constructor(units: readonly number[]) {
    this.units = units;
  }

  cut(box: ArrayLike<number>, bits: number): void {
    this.box.set(box);
    this.count = 2 ** bits;
    const sides = [0, 1, 2].map((axis) => box[axis + 3] - box[axis]);
    const slabs = [1, 1, 1];
    for (const table of this.tables) table[0] = 0;
    for (let bit = this.count >> 1; bit > 0; bit >>= 1) {
      const lengths = sides.map((side, axis) => side * this.units[axis]);
      const axis = lengths.indexOf(Math.max(...lengths));
      const table = this.tables[axis];
      for (let slab = slabs[axis] - 1; slab >= 0; slab--) {
        table[2 * slab + 1] = table[slab] | bit;
        table[2 * slab] = table[slab];
      }
      slabs[axis] *= 2;
      sides[axis] /= 2;
    }
    for (const [axis, table] of this.tables.entries()) {
      // The box's far side belongs to the last slab.
      table[slabs[axis]] = table[slabs[axis] - 1];
      this.density[axis] = sides[axis] > 0 ? 1 / sides[axis] : 0;
    }
  }

  /** Writes the keys of `count` points, `stride` apart from `at` on, and adds each to its `tally`. */
  key(values: Values, at: number, stride: number, count: number, keys: Uint16Array, tally: Uint32Array): void {
    const [xs, ys, zs] = this.tables;
    const { box, density } = this;
    // Destructured, these would be boxed, and unboxed again for each point.
    const x0 = box[0];
    const y0 = box[1];
    const z0 = box[2];
    const x1 = box[3];
    const y1 = box[4];
    const z1 = box[5];
    const dx = density[0];
    const dy = density[1];
    const dz = density[2];
    const outside = this.count;
    for (let i = 0; i < count; i++, at += stride) {
      const x = values[at];
      const y = values[at + 1];
      const z = values[at + 2];
      const key =
        x >= x0 && x <= x1 && y >= y0 && y <= y1 && z >= z0 && z <= z1
          ? xs[((x - x0) * dx) | 0] | ys[((y - y0) * dy) | 0] | zs[((z - z0) * dz) | 0]
          : outside;
      keys[i] = key;
      tally[key]++;
    }
  }
}

/** The box of the records `first` to `end`, which are finite and of four words each. */
export function measureRecords(values: Values, first: number, end: number, box: Float64Array): void {
  let x0 = values[4 * first];
  let y0 = values[4 * first + 1];
  let z0 = values[4 * first + 2];
  let x1 = x0;
  let y1 = y0;
  let z1 = z0;
  for (let at = 4 * first; at < 4 * end; at += 4) {
    const x = values[at];
    const y = values[at + 1];
    const z = values[at + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  box[0] = x0;
  box[1] = y0;
  box[2] = z0;
  box[3] = x1;
  box[4] = y1;
  box[5] = z1;
}
