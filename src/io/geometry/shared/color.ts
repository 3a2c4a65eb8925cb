import type { AttributeArray } from '../../types.js';

/** The greatest finite value, or 0. Bytes need no scale, so they are not looked at. */
export function peakOf(values: AttributeArray): number {
  if (values instanceof Uint8Array) return 255;
  let peak = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] > peak && values[i] < Infinity) peak = values[i];
  }
  return peak;
}

/**
 * Brings colour to 8 bits. A field's type does not give its scale: LAS writers put 0 to 255 in 16-bit fields as often
 * as they use the whole range, and float colour runs to 1 or to 255. So the scale is told from the peak of as
 * much of the file as has been seen.
 */
export function toColor8(values: AttributeArray, peak = peakOf(values)): Uint8Array {
  if (values instanceof Uint8Array) return values;
  const color = new Uint8ClampedArray(values.length);
  // Below 2, not 1: computed colours overshoot a little.
  if (peak < 2 && (values instanceof Float32Array || values instanceof Float64Array)) {
    for (let i = 0; i < color.length; i++) color[i] = values[i] * 255;
  } else if (peak < 256) {
    color.set(values);
  } else {
    // The high byte undoes both of the usual widenings, by 256 and by 257.
    for (let i = 0; i < color.length; i++) color[i] = values[i] >> 8;
  }
  return new Uint8Array(color.buffer);
}
