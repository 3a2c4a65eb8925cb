import { expect } from 'vitest';
import { compareToReference } from '../../src/reference/compare/compare.js';

/** Holds a result to the error bound, and gives the comparison. */
export function expectAgreement(geometry, view, result, options?) {
  const comparison = compareToReference(geometry, view, result, options);
  expect(comparison.messages).toEqual([]);
  expect(comparison.ok).toBe(true);
  return comparison;
}

/** NaN passes only where NaN is expected. */
export function expectClose(actual: ArrayLike<number>, expected: number[], tolerance: number) {
  const snapped = Array.from(actual, (value, i) => (Math.abs(value - expected[i]) <= tolerance ? expected[i] : value));
  expect(snapped).toEqual(expected);
}

export function expectSameBytes(actual, expected) {
  expect(Object.keys(actual)).toEqual(Object.keys(expected));
  const bytes = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
  for (const [name, value] of Object.entries(expected)) {
    if (ArrayBuffer.isView(value)) expect(bytes(actual[name]).equals(bytes(value)), name).toBe(true);
    else expect(actual[name], name).toBe(value);
  }
}
