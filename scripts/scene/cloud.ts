export type Color = readonly [number, number, number];

/** Easting, northing and height of the scene's middle, as in a UTM survey: float32 resolves only half a metre here. */
const ORIGIN = [412_000, 5_163_000, 1_450] as const;

/** A repeatable number in 0..1 for a pair of integers. */
export function hash(x: number, y: number): number {
  let bits = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y + 0x3c6ef372, 0x165667b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

export function mix(from: Color, to: Color, share: number): Color {
  const t = Math.min(Math.max(share, 0), 1);
  return [from[0] + t * (to[0] - from[0]), from[1] + t * (to[1] - from[1]), from[2] + t * (to[2] - from[2])];
}

/** Gathers sunlit points, given in metres from `ORIGIN`. */
export class Cloud {
  count = 0;
  positions = new Float64Array(3 << 16);
  colors = new Uint8Array(3 << 16);
  #draws = 0;

  /** `density` scales the number of points on every surface. */
  constructor(readonly density: number) {}

  random(): number {
    return hash(this.#draws++, 7919);
  }

  /** Calls `place` with about `count` random pairs in 0..1, at a density of 1. */
  scatter(count: number, place: (u: number, v: number) => void): void {
    for (let i = this.random(); i < count * this.density; i++) place(this.random(), this.random());
  }

  /** `sun` runs from 0, lit only by the blue sky, to 1, facing the warm sun. */
  add(x: number, y: number, z: number, color: Color, sun: number): void {
    const at = 3 * this.count++;
    if (at === this.positions.length) this.#grow();
    const lit = Math.max(sun, 0);
    this.positions[at] = ORIGIN[0] + x;
    this.positions[at + 1] = ORIGIN[1] + y;
    this.positions[at + 2] = ORIGIN[2] + z;
    this.colors[at] = Math.min(color[0] * (0.46 + 1.0 * lit), 255);
    this.colors[at + 1] = Math.min(color[1] * (0.54 + 0.78 * lit), 255);
    this.colors[at + 2] = Math.min(color[2] * (0.72 + 0.42 * lit), 255);
  }

  #grow(): void {
    const { positions, colors } = this;
    this.positions = new Float64Array(2 * positions.length);
    this.colors = new Uint8Array(2 * colors.length);
    this.positions.set(positions);
    this.colors.set(colors);
  }
}
