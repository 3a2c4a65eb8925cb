import { expect, test } from 'vitest';
import { createEngine, interpolate } from '../../src/index.js';

const points = (...sources: number[]) => ({
  count: sources.length,
  sources: Uint32Array.from(sources),
  screen: new Float32Array(4 * sources.length),
});
const primitive = (source: number, ...rows: number[][]) => ({
  ...points(source),
  screen: new Float32Array(4 * rows.length),
  weights: Float32Array.from(rows.flat()),
});
const segment = primitive(1, [1, 0], [0.25, 0.75]);
const triangle = primitive(1, [1, 0, 0], [0.5, 0.5, 0], [0.25, 0.25, 0.5]);
const values = Float32Array.of(0, 4, 8, 16, 32, 64);
const indices = Uint16Array.of(0, 0, 5, 1, 3, 2);

test.each([
  ['points', points(1, 4), {}, [4, 32]],
  ['points, which take no indices', points(1, 4), { indices }, [4, 32]],
  ['points of size 2', points(0, 2), { size: 2 }, [0, 4, 32, 64]],
  ['a list', segment, {}, [8, 14]],
  ['a strip', segment, { topology: 'strip' }, [4, 7]],
  ['a strip of size 2', segment, { topology: 'strip', size: 2 }, [8, 16, 26, 52]],
  ['an indexed list', segment, { indices }, [64, 19]],
  ['an indexed strip', segment, { indices, topology: 'strip' }, [0, 48]],
  ['a triangle', triangle, {}, [16, 24, 44]],
  ['an indexed triangle', triangle, { indices }, [4, 10, 9]],
  ['no points', points(), {}, []],
  ['no primitives', { ...points(), weights: new Float32Array() }, { indices, topology: 'strip' }, []],
] as const)('%s', (_, result, options, expected) => {
  expect(interpolate(result, values, options)).toEqual(Float32Array.from(expected));
});

test('the output holds every value of the attribute, and fractions of integers', () => {
  for (const Type of [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array]) {
    expect(interpolate(segment, Type.of(0, 0, 1, 2))).toEqual(Float32Array.of(1, 1.75));
  }
  for (const Type of [Float64Array, Int32Array, Uint32Array]) {
    const big = 2 ** 30 + 1;
    expect(interpolate(segment, Type.of(0, 0, big, big + 1))).toEqual(Float64Array.of(big, big + 0.75));
  }
});

test.each([Number.NaN, Number.POSITIVE_INFINITY])('a weight of 0 does not spread %f', (bad) => {
  expect(interpolate(triangle, Float32Array.of(0, 0, 0, 2, 4, bad))).toEqual(Float32Array.of(2, 3, bad));
});

test("into's whole buffer is reused while it is large enough", () => {
  const first = interpolate(triangle, values);
  const again = interpolate(segment, values, { into: interpolate(points(1), values, { into: first }) });
  expect(again.buffer).toBe(first.buffer);
  expect(again).toEqual(Float32Array.of(8, 14));
  expect(interpolate(points(1, 2, 3, 4), values, { into: again })).toEqual(Float32Array.of(4, 8, 16, 32));
});

test.each([
  [triangle, values.subarray(1), {}, 'attribute has 5 vertices of size 1, but result.sources[0] needs vertex 5'],
  [points(0, 3), values, { size: 2 }, 'result.sources[1] needs vertex 3'],
  [triangle, values, { indices: indices.subarray(1) }, 'options.indices has 5 numbers'],
  [triangle, values, { indices: [0, 1, 2] }, 'options.indices is an Array'],
  [triangle, values, { topology: 'strip' }, 'the result holds triangles'],
  [segment, values, { topology: 'loop' }, "options.topology is 'loop'"],
  [segment, values, { size: 0 }, 'options.size is 0'],
  [segment, values, { size: 4 }, 'a multiple of options.size'],
  [segment, values, { into: new Float64Array(2) }, 'expected a Float32Array'],
  [segment, values, { into: values.subarray(4) }, 'shares its buffer'],
  [segment, new BigInt64Array(6), {}, 'attribute is a BigInt64Array'],
  [{ ...segment, weights: values }, values, {}, 'result.weights has 6 numbers'],
  [{ ...segment, count: 2 }, values, {}, 'result.count is 2'],
  [{ count: 1 }, values, {}, 'result.sources is undefined'],
  [null, values, {}, 'result is null'],
])('bad input %# is named', (result, attribute, options, message) => {
  expect(() => interpolate(result as never, attribute as never, options as never)).toThrow(
    expect.objectContaining({ code: 'invalid-input', message: expect.stringContaining(message) }),
  );
});

test('the positions of a clipped strip land on the planes that cut it', async () => {
  const engine = await createEngine({ backend: 'reference' });
  const positions = Float32Array.of(3, 0, 0.5, -1, 0.5, 0.5, -1, 2.5, 0.5);
  const view = { matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], viewport: { width: 2, height: 2 } };
  const result = await engine.clipLines(positions, view, { topology: 'strip' });
  engine.destroy();
  expect(interpolate(result, positions, { size: 3, topology: 'strip' })).toEqual(
    Float32Array.of(1, 0.25, 0.5, -1, 0.5, 0.5, -1, 0.5, 0.5, -1, 1, 0.5),
  );
});
