// The scene: rocks that circle a planet in the plane y = 0.
export const ROCKS = 1_000_000;
export const RING = { inner: 60, outer: 110 };

/** An uneven icosahedron, no farther than 1 from its origin. Its faces are counter-clockwise from outside. */
export function rock(): { positions: Float32Array<ArrayBuffer>; indices: Uint16Array<ArrayBuffer> } {
  const golden = (1 + Math.sqrt(5)) / 2;
  const corners = Array.from({ length: 12 }, (_, i) => {
    const corner = [0, i & 1 ? 1 : -1, i & 2 ? golden : -golden];
    return corner.map((_, axis) => corner[(axis + (i >> 2)) % 3]);
  });
  const indices: number[] = [];
  const touch = (a: number[], b: number[]): boolean => Math.hypot(...a.map((value, k) => value - b[k])) < 2.1;
  for (const [i, a] of corners.entries()) {
    for (const [j, b] of corners.entries()) {
      for (const [k, c] of corners.entries()) {
        const volume = a.reduce(
          (sum, x, n) => sum + x * (b[(n + 1) % 3] * c[(n + 2) % 3] - b[(n + 2) % 3] * c[(n + 1) % 3]),
          0,
        );
        if (i < j && i < k && j !== k && volume > 0 && touch(a, b) && touch(b, c) && touch(c, a)) indices.push(i, j, k);
      }
    }
  }
  const reach = (i: number): number => (0.85 + 0.15 * Math.sin(7 * i * i)) / Math.hypot(1, golden);
  const positions = corners.flatMap((corner, i) => corner.map((value) => value * reach(i)));
  return { positions: Float32Array.from(positions), indices: Uint16Array.from(indices) };
}

/** From 0 to 1. `density` in scene.wgsl is the same. */
function density(radius: number): number {
  const bands = 0.62 + 0.22 * Math.sin(0.55 * radius) + 0.16 * Math.sin(1.9 * radius);
  return bands * Math.min(Math.max(Math.abs(radius - 96) - 1.2, 0), 1);
}

/** Fills `matrices` with world matrices in no order, so that any run of them is a fair sample. */
export function scatterRocks(matrices: Float32Array): void {
  let state = 0x2545f491;
  const random = (): number => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  for (let at = 0; at < matrices.length; ) {
    const radius = Math.sqrt(RING.inner ** 2 + random() * (RING.outer ** 2 - RING.inner ** 2));
    if (random() > density(radius)) continue;
    const [x, y, z, w] = [random() - 0.5, random() - 0.5, random() - 0.5, random() - 0.5];
    const s = 2 / (x * x + y * y + z * z + w * w);
    // Many are small, and few large.
    const size = 0.028 / (0.002 + random()) ** 0.38;
    const [long, flat, angle] = [size * (1 + 0.4 * random()), size * (1 - 0.3 * random()), 2 * Math.PI * random()];
    // biome-ignore format: a column a line
    matrices.set([
      long * (1 - s * (y * y + z * z)), long * s * (x * y + z * w), long * s * (x * z - y * w), 0,
      flat * s * (x * y - z * w), flat * (1 - s * (x * x + z * z)), flat * s * (y * z + x * w), 0,
      size * s * (x * z + y * w), size * s * (y * z - x * w), size * (1 - s * (x * x + y * y)), 0,
      radius * Math.cos(angle), 0.7 * (random() + random() - 1), radius * Math.sin(angle), 1,
    ], at);
    at += 16;
  }
}
