import { openAsBlob, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { areaOf, fuzz, rejection, streamOf } from '../io/support.js';
import { dataPath, expected } from './shared.js';

const files = Object.entries(expected('files.json')).filter(([name]) => /\.(las|laz|ply)$/.test(name));
const bytesOf = (name) => readFileSync(dataPath(name));

function boundsOf(positions) {
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  positions.forEach((value, i) => {
    min[i % 3] = Math.min(min[i % 3], value);
    max[i % 3] = Math.max(max[i % 3], value);
  });
  return { min, max };
}

/** Deep equality is too slow for millions of values. */
function expectSameBytes(actual, wanted) {
  const arrays = ({ attributes, ...rest }) => ({ ...rest, ...attributes });
  expect(Object.keys(arrays(actual))).toEqual(Object.keys(arrays(wanted)));
  for (const [name, values] of Object.entries(arrays(wanted))) {
    expect(Buffer.from(arrays(actual)[name].buffer).equals(Buffer.from(values.buffer)), name).toBe(true);
  }
}

test('the corpus has files of each format', () => {
  expect(new Set(files.map(([name]) => name.slice(-3)))).toEqual(new Set(['las', 'laz', 'ply']));
});

describe.each(files)('%s', (name, answer) => {
  test(`reads as ${answer.by} says`, async () => {
    const geometry = await readGeometry(await openAsBlob(dataPath(name)), { name });
    expect(geometry.positions.length).toBe(3 * answer.count);
    const bounds = boundsOf(geometry.positions);
    for (const side of ['min', 'max']) {
      answer[side].forEach((value, axis) => {
        const tolerance = name.endsWith('.ply') ? 1e-6 * Math.abs(value) : bytesOf(name).readDoubleLE(131 + 8 * axis);
        expect(Math.abs(bounds[side][axis] - value)).toBeLessThanOrEqual(tolerance);
      });
    }
    for (const [attribute, values] of Object.entries(geometry.attributes)) {
      expect(values.length, attribute).toBe(answer.count * (attribute === 'color' ? 3 : 1));
    }
    if (answer.triangles) expect(geometry.indices.length).toBe(3 * answer.triangles);
    if (answer.area) expect(Math.abs(areaOf(geometry) / answer.area - 1)).toBeLessThan(0.02);
  });

  test('reads the same from a stream', async () => {
    expectSameBytes(await readGeometry(streamOf(bytesOf(name), 4099)), await readGeometry(bytesOf(name)));
  });

  test('is refused when cut in half', async () => {
    const bytes = bytesOf(name);
    const error = await rejection(streamOf(bytes.subarray(0, bytes.length >> 1), 4099), name);
    expect(error.code).toBe('invalid-file');
    expect(error.message).toMatch(/, (byte|line) [\d,]+: /);
  });
});

test.each(['simple', 'autzen_trim', '1_4_w_evlr'])('%s.laz holds what its LAS twin does', async (stem) => {
  expectSameBytes(await readGeometry(bytesOf(`las/${stem}.laz`)), await readGeometry(bytesOf(`las/${stem}.las`)));
});

test('the strips of elephant.ply make a surface that is wound one way', async () => {
  const { indices } = await readGeometry(bytesOf('ply/elephant.ply'));
  const edges = new Set(Array.from(indices, (from, i) => `${from} ${indices[i % 3 === 2 ? i - 2 : i + 1]}`));
  expect(indices.length).toBeGreaterThan(0);
  expect(edges.size).toBe(indices.length);
});

test.each(['simple.laz', '1_4_w_evlr.laz', '1.2-with-color.copc.laz', 'extrabytes.las'])(
  'mutations of %s give geometry or a ClipspaceError',
  async (name) => {
    expect(await fuzz(bytesOf(`las/${name}`), 400)).toBeGreaterThan(0);
  },
);
