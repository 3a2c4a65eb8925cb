import { openAsBlob, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { areaOf, expectSameBytes, fuzz, joinedChunks, rejection, streamOf, warned } from '../io/support.js';
import { dataPath, expected } from './shared.js';

const files = Object.entries(expected('files.json'));
const bytesOf = (name) => readFileSync(dataPath(name));

function boundsOf(positions) {
  const min = [Infinity, Infinity, Infinity];
  const max = [-Infinity, -Infinity, -Infinity];
  positions.forEach((value, i) => {
    if (!Number.isFinite(value)) return;
    min[i % 3] = Math.min(min[i % 3], value);
    max[i % 3] = Math.max(max[i % 3], value);
  });
  return { min, max };
}

test('the corpus has files of each format', () => {
  const endings = new Set(files.map(([name]) => name.slice(-3).toLowerCase()));
  expect([...endings].sort().join(' ')).toBe('asc bin glb las laz obj pcd ply pts stl txt xyz');
});

describe.each(files)('%s', (name, answer) => {
  test(`reads as ${answer.by} says`, async () => {
    const geometry = await readGeometry(await openAsBlob(dataPath(name)), { name });
    const count = geometry.positions.length / 3;
    if ('count' in answer) expect(count).toBe(answer.count);
    const bounds = boundsOf(geometry.positions);
    for (const side of ['min', 'max']) {
      answer[side].forEach((value, axis) => {
        const tolerance = /\.la[sz]$/.test(name) ? bytesOf(name).readDoubleLE(131 + 8 * axis) : 1e-6 * Math.abs(value);
        expect(Math.abs(bounds[side][axis] - value)).toBeLessThanOrEqual(tolerance);
      });
    }
    for (const [attribute, values] of Object.entries(geometry.attributes)) {
      expect(values.length, attribute).toBe(count * (attribute === 'color' ? 3 : 1));
    }
    if (answer.triangles) expect(geometry.indices.length).toBe(3 * answer.triangles);
    if (answer.area) expect(Math.abs(areaOf(geometry) / answer.area - 1)).toBeLessThan(0.02);
  });

  test('reads the same from a stream with no name', async () => {
    expectSameBytes(await readGeometry(streamOf(bytesOf(name), 4099)), await readGeometry(bytesOf(name), { name }));
  });

  test('reads the same in chunks', async () => {
    const { positions, attributes } = await readGeometry(bytesOf(name), { name });
    expectSameBytes((await joinedChunks(bytesOf(name), { name })).geometry, { positions, attributes });
  });
});

// OBJ and tables with no count can be cut unnoticed. PCL pads a file with up to 4,096 bytes.
test.each(files.map(([name]) => name).filter((name) => !/\.(obj|xyz|txt)$/.test(name)))(
  '%s is refused when cut',
  async (name) => {
    const bytes = bytesOf(name);
    const error = await rejection(
      streamOf(bytes.subarray(0, (bytes.length >> (name.endsWith('.pcd') ? 2 : 1)) | 1), 4099),
      name,
    );
    expect(error.code).toBe('invalid-file');
    expect(error.message).toMatch(/, (byte|line) [\d,]+: /);
  },
);

const read = (name) => readGeometry(bytesOf(name), { name });

test.each(['binary', 'binary_compressed'])('pypcd4_%s.pcd holds what its ASCII twin does', async (encoding) => {
  expectSameBytes(await read(`pcd/pypcd4_${encoding}.pcd`), await read('pcd/pypcd4_ascii.pcd'));
});

test('autzen-utm.pcd has the colour and intensity of its LAS twin', async () => {
  const { color, intensity } = (await read('las/autzen-utm.las')).attributes;
  expect((await read('pcd/autzen-utm.pcd')).attributes).toMatchObject({ color, intensity });
});

test.each([
  ['text/cloudcompare_sceaux.asc', { color: [133, 149, 147], intensity: [15] }],
  ['text/autzen.pts', { color: [52, 70, 64], intensity: [-1613] }],
  ['text/points_cloudcompare.xyz', { color: [117, 73, 49] }],
  ['lidar-camera/nuscenes/LIDAR_TOP.pcd.bin', { intensity: [4, 1, 2], ring: [0, 1, 2] }],
])('%s starts with %j', async (name, starts) => {
  const { attributes } = await read(name);
  for (const [each, values] of Object.entries(starts))
    expect([...attributes[each].subarray(0, values.length)]).toEqual(values);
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

test.each([
  ...['simple.laz', '1_4_w_evlr.laz', '1.2-with-color.copc.laz', 'extrabytes.las'].map((name) => `las/${name}`),
  ...['pcd/pypcd4_binary_compressed.pcd', 'pcd/pypcd4_ascii.pcd', 'text/test.pts', 'text/crlf_test.txt'],
])('mutations of %s give geometry or a ClipspaceError', async (name) => {
  expect(await fuzz(bytesOf(name), 400)).toBeGreaterThan(0);
});

// glTF, E57 and PTX have tests of their own.
const more = Object.entries(expected('more-files.json')).filter(([name]) => !/^(gltf|e57|ptx)\//.test(name));

describe.each(more)('%s', (name, answer) => {
  test(`has the count and bounds that ${answer.by} gives`, async () => {
    const { positions } = await readGeometry(await openAsBlob(dataPath(name)), { name });
    expect(positions.length).toBe(3 * answer.count);
    const { min, max } = boundsOf(positions);
    expect([...min, ...max]).toEqual([...answer.min, ...answer.max].map((value) => expect.closeTo(value, 5)));
  });

  test('reads the same from a gzipped stream with no name', async () => {
    const bytes = name.endsWith('.gz') ? bytesOf(name) : gzipSync(bytesOf(name), { level: 1 });
    expectSameBytes(await readGeometry(streamOf(bytes, 40_099)), await read(name));
  });
});

test.each([
  ['lidar-camera/kitti/000000.bin', 16],
  ['lidar-camera/nuscenes/LIDAR_TOP.pcd.bin', 20],
])('any short run of points from %s is read as what it is', async (name, stride) => {
  const bytes = bytesOf(name);
  for (const count of [17, 20, 60, 600]) {
    for (let first = 0; (first + count) * stride <= bytes.length; first += 997) {
      const { positions } = await readGeometry(bytes.subarray(first * stride, (first + count) * stride), {
        name: 'a.bin',
      });
      expect(positions.length, `from point ${first}`).toBe(3 * count);
    }
  }
});

test('only the files that hold something unread or doubtful give a warning', async () => {
  const found = {};
  for (const [name] of files) {
    const { warnings } = await warned(bytesOf(name), { name });
    if (warnings.length > 0) found[name] = warnings.join('\n');
  }
  expect(found).toEqual({
    'las/epsg_4326.las': expect.stringContaining('degrees of longitude'),
    'las/extrabytes.las': expect.stringContaining('7 of each point'),
    'las/unregistered_extra_bytes.las': expect.stringContaining('4 of each point'),
    'pcd/table_scene_mug_stereo_textured.pcd': expect.stringContaining('VIEWPOINT'),
    'ply/Box_crlf.ply': expect.stringContaining('"material"'),
  });
});
