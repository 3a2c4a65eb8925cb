import { openAsBlob, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { expectSameBytes, fuzz, joinedChunks, rejection, streamOf, warned } from '../io/support.js';
import { dataPath, expected } from './shared.js';

const files = Object.entries(expected('more-files.json')).filter(([name]) => /\.(e57|ptx)$/.test(name));
const LEFT_OUT = { 'e57/tiny_spherical.e57': '180 of 360', 'ptx/complex-transform.ptx': '8 of 12' };

test('the corpus has files of both formats', () => {
  expect(new Set(files.map(([name]) => name.slice(-3)))).toEqual(new Set(['e57', 'ptx']));
});

describe.each(files)('%s', (name, { by, count, min, max }) => {
  const bytes = readFileSync(dataPath(name));

  test(`reads as ${by} says`, async () => {
    const { geometry, warnings } = await warned(await openAsBlob(dataPath(name)), { name });
    expect(geometry.positions).toBeInstanceOf(Float64Array);
    expect(geometry.positions.length).toBe(3 * count);
    for (const axis of [0, 1, 2]) {
      const values = geometry.positions.filter((_, i) => i % 3 === axis).sort();
      const tolerance = 1e-5 * (max[axis] - min[axis]);
      expect(Math.abs(values[0] - min[axis])).toBeLessThanOrEqual(tolerance);
      expect(Math.abs(values[count - 1] - max[axis])).toBeLessThanOrEqual(tolerance);
    }
    expect(warnings).toEqual(name in LEFT_OUT ? [expect.stringContaining(LEFT_OUT[name])] : []);
  });

  test('reads the same in chunks from a stream with no name', async () => {
    expectSameBytes((await joinedChunks(streamOf(bytes, 4099))).geometry, await readGeometry(bytes, { name }));
  });

  test('is refused when cut', async () => {
    const error = await rejection(streamOf(bytes.subarray(0, bytes.length >> 1), 4099), name);
    expect(`${error.code} ${error.message}`).toMatch(/^invalid-file .+, (byte|line) [\d,]+: /);
  });

  if (bytes.length < 20_000) {
    test('gives geometry or a ClipspaceError when mutated', async () => {
      expect(await fuzz(bytes, 100)).toBeGreaterThan(0);
    });
  }
});
