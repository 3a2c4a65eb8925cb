import { describe, expect, test } from 'vitest';
import { mat4d } from 'wgpu-matrix';
import { compareToReference } from '../../src/reference/compare/compare.js';
import { CAMERA, DYADIC, lookFrom, points, SQUARE } from '../support/scenes.js';

// Under DYADIC: visible, behind, visible, off to the right, not finite, and exactly on the right plane.
const POSITIONS = points([0, 0, -1.25], [1, 1, 2], [0.75, 0.75, -1.5], [3, 0, -1.5], [NaN, 0, 0], [1.5, 0, -1.5]);
const ROWS = [
  [50, 50, 0.4, 1.25],
  [NaN, NaN, NaN, -2],
  [75, 25, 2 / 3, 1.5],
  [150, 50, 2 / 3, 1.5],
  [NaN, NaN, NaN, NaN],
  [100, 50, 2 / 3, 1.5],
];

const listing = (sources, rows = sources.map((source) => ROWS[source] ?? ROWS[0])) => ({
  count: sources.length,
  sources: Uint32Array.from(sources),
  screen: points(...rows),
});
const PROJECTED = listing([0, 2, 5]);
const TRANSFORMED = { count: 6, positions: points(...ROWS), outcodes: Uint16Array.of(0, 95, 0, 2, 128, 0) };
const changed = (result, name, at, value) => ({ ...result, [name]: result[name].with(at, value) });
const compare = (result, options?) => compareToReference(POSITIONS, DYADIC, result, options);

describe('compareToReference', () => {
  test.each([PROJECTED, TRANSFORMED])('accepts a right result of $count rows', (result) => {
    expect(compare(result)).toEqual({ ok: true, checked: 6, worstPixels: 0, borderline: 0, failures: 0, messages: [] });
  });

  test('lets a vertex on a plane go either way', () => {
    expect(compare(listing([0, 2]))).toMatchObject({ ok: true, borderline: 1 });
    expect(compare(changed(TRANSFORMED, 'outcodes', 5, 2))).toMatchObject({ ok: true, borderline: 1 });
  });

  test('does not let a vertex 0.001 px from a plane go either way', () => {
    expect(compareToReference(points([1.49997, 0, -1.5]), DYADIC, listing([])).ok).toBe(false);
    expect(compareToReference(points([1.50003, 0, -1.5]), DYADIC, listing([0], [ROWS[5]])).ok).toBe(false);
  });

  test('measures the worst error', () => {
    const result = changed(PROJECTED, 'screen', 4, 75 + 2 ** -16);
    expect(compare(result)).toMatchObject({ ok: true, worstPixels: 2 ** -16 });
  });

  test.each([
    ['vertex 2 is visible, but missing', listing([0, 5])],
    ['vertex 3 is listed, but its outcode is 2', listing([0, 2, 3, 5])],
    ['vertex 1 is listed', listing([0, 1, 2, 5])],
    ['vertex 4 is listed', listing([0, 2, 4, 5])],
    ['sources[1] is 0, after 2', listing([2, 0, 5])],
    ['sources[2] is 2, after 2', listing([0, 2, 2, 5])],
    ['sources[3] is 6', listing([0, 2, 5, 6])],
    ['vertex 2 has x 75.001', changed(PROJECTED, 'screen', 4, 75.0011)],
    ['vertex 2 has y NaN', changed(PROJECTED, 'screen', 5, NaN)],
    ['vertex 0 has depth 0.4000', changed(PROJECTED, 'screen', 2, 0.40002)],
    ['vertex 0 has w Infinity', changed(PROJECTED, 'screen', 3, Infinity)],
    ['outside the viewport', changed(PROJECTED, 'screen', 8, 100.00001)],
    ['screen has 8 numbers; expected 12', { ...PROJECTED, screen: PROJECTED.screen.subarray(0, 8) }],
    ['sources has 4 numbers; expected 3', { ...PROJECTED, sources: Uint32Array.of(0, 2, 5, 0) }],
    ['sources is not a Uint32Array', { ...PROJECTED, sources: [0, 2, 5] }],
    ['count is NaN', { ...PROJECTED, count: NaN }],
    ['count is 5; expected 6', { ...TRANSFORMED, count: 5 }],
    ['outcodes has 5 numbers', { ...TRANSFORMED, outcodes: TRANSFORMED.outcodes.subarray(1) }],
    ['vertex 3 has outcode 0; expected 2', changed(TRANSFORMED, 'outcodes', 3, 0)],
    ['vertex 5 has outcode 1; expected 0', changed(TRANSFORMED, 'outcodes', 5, 1)],
    ['vertex 4 has outcode 129', changed(TRANSFORMED, 'outcodes', 4, 129)],
    ['vertex 1 has x 25; expected NaN', changed(TRANSFORMED, 'positions', 4, 25)],
    ['vertex 1 has w 2', changed(TRANSFORMED, 'positions', 7, 2)],
    ['vertex 3 has x 100', changed(TRANSFORMED, 'positions', 12, 100)],
    ['vertex 4 has w 0; expected NaN', changed(TRANSFORMED, 'positions', 19, 0)],
  ])('reports: %s', (message, result) => {
    expect(compare(result)).toMatchObject({ ok: false, failures: 1, messages: [expect.stringContaining(message)] });
  });

  test.each(['clip', 'ndc'])('does not take screen space for %s', (space) => {
    expect(compare(TRANSFORMED, { space }).ok).toBe(false);
  });

  test('counts every failure, and words the first ten', () => {
    const { failures, messages } = compareToReference(points(...new Array(50).fill([0, 0, -5])), CAMERA, listing([]));
    expect([failures, messages.length]).toEqual([50, 10]);
  });

  test('covers only the range of a view', () => {
    const view = { ...DYADIC, range: { first: 1, count: 3 } };
    expect(compareToReference(POSITIONS, view, listing([2]))).toMatchObject({ ok: true, checked: 3 });
    expect(compareToReference(POSITIONS, view, listing([0, 2])).ok).toBe(false);
  });

  test('holds survey coordinates to 0.001 px, or when uploaded to their extent / 2³¹', () => {
    const projection = mat4d.perspective(Math.PI / 2, 1, 0.5, Infinity);
    const matrix = lookFrom(projection, [500000.1, 5400000.1, 1], [500000.1, 5400000.1, 0], [0, 1, 0]);
    // An extent of 2²¹ m allows 2⁻¹⁰ m, which is 0.049 px.
    const positions = Float64Array.of(500000.1, 5400000.1, 0, 500000.1 + 2 ** 21, 5400000.1, 0);
    const accepts = (x, uploaded) =>
      compareToReference(positions, { matrix, viewport: SQUARE }, listing([0], [[x, 50, 0.5, 1]]), { uploaded }).ok;
    expect([accepts(50, false), accepts(50.001, false)]).toEqual([true, false]);
    expect([accepts(50.04, true), accepts(50.06, true)]).toEqual([true, false]);
  });

  test('throws for bad arguments', () => {
    expect(() => compare(PROJECTED, { space: 'world' })).toThrow("options.space is 'world'");
    expect(() => compare([PROJECTED])).toThrow('result is an Array');
    expect(() => compare(undefined)).toThrow('result is undefined');
  });
});
