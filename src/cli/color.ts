import type { FileGeometry } from '../io/types.js';
import type { UpAxis } from './frame.js';
import { sortedSample, trimmedRange } from './sample.js';

const RAMP = [
  [78, 116, 204],
  [52, 172, 186],
  [128, 196, 122],
  [240, 208, 108],
  [244, 142, 88],
  [240, 208, 200],
];

/** Maps values to 0..1 over their usual range; all to 0.5 if they do not vary. */
function normalizer(count: number, value: (index: number) => number): (index: number) => number {
  const [low, high] = trimmedRange(sortedSample(count, value), 0.01);
  return (index) => (high > low ? Math.min(Math.max((value(index) - low) / (high - low), 0), 1) || 0 : 0.5);
}

/** 8-bit r, g, b for each vertex: the cloud's own, else a ramp of height, shaded by intensity where there is any. */
export function colorCloud({ positions, attributes: { color, intensity } }: FileGeometry, up: UpAxis): Uint8Array {
  // Many surveys have colour fields that nothing has filled in.
  if (color?.some((channel) => channel !== 0)) return color;
  const count = positions.length / 3;
  const axis = up === 'z' ? 2 : 1;
  const height = normalizer(count, (i) => positions[3 * i + axis]);
  const brightness = normalizer(count, (i) => intensity?.[i] ?? 0);
  const colors = new Uint8ClampedArray(3 * count);
  for (let i = 0; i < count; i++) {
    const at = height(i) * (RAMP.length - 1);
    const stop = Math.min(Math.floor(at), RAMP.length - 2);
    const shade = 0.7 + 0.55 * brightness(i);
    for (let c = 0; c < 3; c++) {
      colors[3 * i + c] = shade * (RAMP[stop][c] + (at - stop) * (RAMP[stop + 1][c] - RAMP[stop][c]));
    }
  }
  return new Uint8Array(colors.buffer);
}
