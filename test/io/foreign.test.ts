import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { rejection } from './support.js';

const FLOATS = Buffer.from(Float32Array.from({ length: 80 }, (_, i) => (i % 4 === 3 ? 0.5 : i + 0.1)).buffer);
/** As a count of images, or scaled coordinates, are stored. */
const INTEGERS = Buffer.from(Int32Array.from({ length: 80 }, (_, i) => (i % 2 ? 0 : 17 + i)).buffer);
const binary = (start) => Buffer.concat([Buffer.from(start, 'latin1'), FLOATS]);

test.each([
  ['an EPT index', 'ept.json', '{\n"bounds": [\n1, 2, 3,\n4, 5, 6\n],\n"hierarchyType": "json"\n}'],
  ['part of a Potree octree', 'metadata.json', '{"version": "2.0", "hierarchy": {"firstChunkSize": 22}}'],
  ['part of a Potree octree', 'cloud/octree.bin', INTEGERS],
  ['part of a 3D Tiles set', 'a', binary('pnts\x01\0\0\0')],
  ['JSON other than glTF', 'a.txt', '{"points": [\n1, 2, 3\n]}'],
  ['a ROS bag', 'a.bin', binary('#ROSBAG V2.0\n')],
  ['an MCAP recording', 'a', binary('\x89MCAP0\r\n')],
  ['an SQLite database', 'a.db3', binary('SQLite format 3\0')],
  ["a COLMAP model's cameras", 'sparse\\images.bin', INTEGERS],
  ["a COLMAP model's cameras", 'cameras.txt', '# Camera list with one line of data per camera:\n1 PINHOLE 4 3 2 2 1 1'],
  ['FBX', 'a', binary('Kaydara FBX Binary  \0')],
  ['FBX', 'a', '; FBX 7.4.0 project file\n1,2,3\n'],
  ['an OFF mesh', 'a', 'OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n'],
  ['COLLADA', 'a', '<?xml version="1.0"?>\n<COLLADA version="1.4.1">\n1 2 3\n'],
  ['an AutoCAD drawing', 'a', '999\ndxflib\n  0\nSECTION\n'],
  ['a zip archive', 'a.stl', binary('PK\x03\x04\0\0')],
  ['an archive of NumPy arrays', 'a.npz', binary('PK\x03\x04')],
  ['a tar archive', 'a.tar.gz', gzipSync(binary(`${'a.xyz'.padEnd(257, '\0')}ustar\0`))],
  ['gzip within gzip', 'a', gzipSync(gzipSync('1 2 3'))],
  ['a Git LFS pointer', 'a.ply', 'version https://git-lfs.github.com/spec/v1\nsize 12\n'],
])('%s is refused by name: %s', async (what, name, content) => {
  const { code, message } = await rejection(Buffer.from(content), name);
  expect(code).toBe('invalid-file');
  expect(message).toContain(`byte 0: this is ${what}`);
  expect(message).toMatch(/, which is not read; \w+/);
});

test.each(['frames.bin', 'images.bin', 'cameras.bin', 'rigs.bin', 'octree.bin', 'hierarchy.bin', 'a.pt'])(
  'a sweep is read though it is named %s',
  async (name) => {
    const { positions } = await readGeometry(FLOATS, { name });
    expect([positions.length, positions[3]]).toEqual([60, Math.fround(4.1)]);
  },
);

test('a name gives way to named columns', async () => {
  const timed = Float32Array.of(1, 2, 3, 1.7e9, 4, 5, 6, 1.7e9);
  const { positions } = await readGeometry(timed, { name: 'frames.bin', columns: ['x', 'y', 'z', 'time'] });
  expect([...positions]).toEqual([1, 2, 3, 4, 5, 6]);
});

test('a name gives way to the format option, and to text that reads as points', async () => {
  expect((await readGeometry(FLOATS, { name: 'frames.bin', format: 'kitti' })).positions).toHaveLength(60);
  expect((await readGeometry(Buffer.from('1 2 3\n'), { name: 'a.pt' })).positions).toHaveLength(3);
});
