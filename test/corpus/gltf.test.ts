import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { areaOf, expectSameBytes, fuzz, joinedChunks, streamOf } from '../io/support.js';
import { dataPath, expected } from './shared.js';

const files = Object.entries(expected('more-files.json')).filter(([name]) => name.startsWith('gltf/'));
const bytesOf = (name) => readFileSync(dataPath(name));

test('the corpus has glTF files', () => expect(files.length).toBeGreaterThanOrEqual(9));

test.each(files)('%s reads as a peer says', async (name, { min, max, triangles, area }) => {
  const resolve = ({ path }) => bytesOf(posix.join(posix.dirname(name), path));
  const geometry = await readGeometry(bytesOf(name), { name, resolve });
  const { positions, attributes, indices } = geometry;
  for (const axis of [0, 1, 2]) {
    const values = positions.filter((_, i) => i % 3 === axis).sort();
    const tolerance = 1e-5 * (max[axis] - min[axis]);
    expect(Math.abs(values[0] - min[axis])).toBeLessThanOrEqual(tolerance);
    expect(Math.abs(values.at(-1) - max[axis])).toBeLessThanOrEqual(tolerance);
  }
  expect(indices.length).toBe(3 * triangles);
  expect(Math.abs(areaOf(geometry) / area - 1)).toBeLessThan(0.02);
  expectSameBytes((await joinedChunks(streamOf(bytesOf(name), 4099), { resolve })).geometry, { positions, attributes });
});

test.each(['DenseSphere.glb', 'pirate.glb', 'GpuInstancesMetadata.gltf'])(
  'mutations of %s give geometry or a ClipspaceError',
  async (name) => expect(await fuzz(bytesOf(`gltf/${name}`), 60)).toBeGreaterThan(0),
);
