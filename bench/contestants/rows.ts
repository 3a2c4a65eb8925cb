import type { Points } from '../../src/core/types.js';

/** A peer's result memory: room for every point, so that its loop never checks for space. */
export function roomFor(count: number): Points {
  return { count: 0, sources: new Uint32Array(count), screen: new Float32Array(4 * count) };
}

/** Compacts a screen row for every point, where w = 0 marks one that is not visible. */
export function keepVisible(rows: Float32Array, out: Points): Points {
  const { sources, screen } = out;
  let count = 0;
  for (let i = 0, n = sources.length; i < n; i++) {
    const w = rows[4 * i + 3];
    if (w > 0) {
      screen[4 * count] = rows[4 * i];
      screen[4 * count + 1] = rows[4 * i + 1];
      screen[4 * count + 2] = rows[4 * i + 2];
      screen[4 * count + 3] = w;
      sources[count++] = i;
    }
  }
  out.count = count;
  return out;
}
