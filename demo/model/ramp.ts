// The library's colours, in the form that the renderers take.
import { colorRamp } from 'clipspace/cloud';

/** An opaque colour as WGSL's `unpack4x8unorm` and a canvas's pixels hold it. */
export function pack(red: number, green: number, blue: number): number {
  return (0xff000000 | (blue << 16) | (green << 8) | red) >>> 0;
}

export function packAll(rgb: Uint8Array): Uint32Array {
  return new Uint32Array(rgb.length / 3).map((_, i) => pack(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]));
}

/** The colours of depth, from near to far. */
export const RAMP = packAll(colorRamp('depth'));

/** The ramp's colour for a distance between `low` and `high`. */
export function rampAt(distance: number, low: number, high: number): number {
  return RAMP[Math.floor(255 * Math.min(Math.max((distance - low) / (high - low), 0), 1))];
}
