import { readFileSync, writeFileSync } from 'node:fs';
import { encode } from 'fast-png';
import { beforeEach, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { makeLas } from '../io/make-las.js';
import {
  clipspace,
  inEmptyFolders,
  lasRecord,
  ok,
  PINHOLE,
  readPng,
  rowsOf,
  writeCameras,
  writeTable,
} from './support.js';

inEmptyFolders();
beforeEach(() => {
  writeCameras('c.json', PINHOLE);
  // At pixel 75, 40; behind the camera; not finite; at 40, 50; and hidden by the first.
  const rows = ['1,0,2,10,2', '0,0,-1,0,0', 'nan,0,1,0,0', '-2,2,10,90,9', '4,0,8,50,2'];
  writeTable('p.csv', 'x,y,z,intensity,classification', rows);
  const data = new Uint8Array(3 * 8000).map((_, at) => [Math.floor(at / 3) % 100, Math.floor(at / 300), 7][at % 3]);
  writeFileSync('photo.png', encode({ width: 100, height: 80, channels: 3, data }));
});
const seen = (flags) => ok(`project p.csv --camera c.json ${flags}`);
const QUAD = 'v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0.1\nf 1 2 3 4\n';

test('info counts every point, bounds the finite ones, and counts the triangles of polygons', async () => {
  expect(JSON.parse(await ok('info p.csv --json'))).toEqual({
    count: 5,
    triangles: 0,
    min: [-2, 0, -1],
    max: [4, 2, 10],
    attributes: ['intensity', 'classification'],
  });
  writeFileSync('quad.obj', QUAD);
  expect(await ok('info quad.obj')).toMatch(
    /^points +4\ntriangles +2\nmin +-1, -1, 0\nmax +1, 1, 0.1\nattributes +none\n$/,
  );
  const header = 'ply\nformat ascii 1.0\nelement vertex 3\nproperty int x\nproperty int y\nproperty int z';
  writeTable('t.ply', `${header}\nelement face 1\nproperty list uchar int vertex_indices\nend_header`, [
    '0 0 0\n1 0 0\n0 1 0\n3 0 1 2',
  ]);
  expect(JSON.parse(await ok('info t.ply --json'))).toMatchObject({ count: 3, triangles: 1 });
  writeFileSync('none.las', makeLas({}));
  expect(JSON.parse(await ok('info none.las --json'))).toMatchObject({ count: 0, min: null, max: null });
});

test('the flags for reading reach the reader', async () => {
  writeFileSync('t.txt', '101\t200,125\t100,250\t5\n');
  expect(JSON.parse(await ok('info t.txt --json --columns id,y,x,z --decimal-mark ,')).min).toEqual([
    100.25, 200.125, 5,
  ]);
  writeFileSync('sweep', new Float32Array(20).fill(1));
  expect(JSON.parse(await ok('info sweep --json --format nuscenes')).count).toBe(4);
});

test.each(['wasm', 'reference', 'webgpu'])('CSV and npy hold the visible points, on %s', async (backend) => {
  const csv = await seen(`--backend ${backend} -o -`);
  expect(csv).toMatch(/^index,x,y,depth,w\n/);
  const wanted = [0, 75, 40, 0.95, 2, 3, 40, 50, 0.99, 10, 4, 75, 40, 0.9875, 8].map((n) => expect.closeTo(n, 4));
  expect(rowsOf(csv).flat()).toEqual(wanted);
  await seen(`--backend ${backend} -o OUT.CSV`);
  expect(readFileSync('OUT.CSV', 'utf8')).toBe(csv);
  await seen(`--backend ${backend} -o out.npy`);
  const npy = new Uint8Array(readFileSync('out.npy'));
  expect(Buffer.from(npy).toString('latin1')).toContain("'shape': (3, 5)");
  expect([...new Float64Array(npy.buffer, 128)]).toEqual(wanted);
});

test('a PLY takes its colours from the photo, and can leave out hidden points', async () => {
  const written = async (flags) => {
    await seen(`--image photo.png -o out.ply${flags}`);
    const { positions, attributes } = await readGeometry(readFileSync('out.ply'));
    return { positions: [...positions], color: [...attributes.color], index: [...attributes.index] };
  };
  expect(await written('')).toMatchObject({ index: [0, 3, 4], color: [75, 40, 7, 40, 50, 7, 75, 40, 7] });
  expect(await written(' --drop-hidden')).toEqual({
    index: [0, 3],
    positions: [1, 0, 2, -2, 2, 10],
    color: [75, 40, 7, 40, 50, 7],
  });
  expect((await written(' --drop-hidden --hidden-tolerance 6.5')).index).toEqual([0, 3, 4]);
});

test('a point hides what lies behind the gap beside it, as far as --point-size says', async () => {
  writeTable('p.csv', 'x,y,z', ['0,0,1', '0.4,0,10']);
  expect(rowsOf(await seen('--drop-hidden -o -')).length).toBe(1);
  expect(rowsOf(await seen('--drop-hidden --point-size 3 -o -')).length).toBe(2);
});

test('a PLY keeps the digits of a text file that needs float64 only in a later chunk', async () => {
  const count = 60_000;
  const header = `ply\nformat ascii 1.0\nelement vertex ${count + 1}\nproperty float x\nproperty float y\nproperty float z`;
  writeTable('late.ply', `${header}\nend_header`, [`${'0.500 0.500 -1.000000\n'.repeat(count)}0 0 5400000.10`]);
  await ok('project late.ply --camera c.json -o out.ply');
  const { positions, attributes } = await readGeometry(readFileSync('out.ply'));
  expect([...positions, ...attributes.index]).toEqual([0, 0, 5400000.1, count]);
});

test('a depth map holds the nearest w times the scale', async () => {
  await seen('-o out.depth.png');
  const map = readPng('out.depth.png');
  expect([map.depth, map.width, map.height, ...map.at(75, 40), ...map.at(40, 50)]).toEqual([16, 100, 80, 512, 2560]);
  expect(map.data.filter(Boolean).length).toBe(2);
  await seen('--depth-scale 1000 --point-size 3 -o out.depth.png');
  expect([...readPng('out.depth.png').data.filter(Boolean)]).toEqual([...Array(9).fill(2000), ...Array(9).fill(10000)]);
  const { stderr } = await clipspace('project p.csv --camera c.json --depth-scale 10000 -o out.depth.png');
  expect(stderr).toContain('use a scale of 4096, or a far plane (see --depth-scale)');
});

test('a picture has the points over the photo, coloured as asked', async () => {
  const hues = async (flags) => {
    await seen(`--image photo.png --point-size 3 -o out.png${flags}`);
    const { at } = readPng('out.png');
    expect([at(77, 40), at(75, 38), at(3, 70)].join(' ')).toBe('77,40,7 75,38,7 3,70,7');
    return [at(76, 41), at(39, 49)].map((rgb) => 'rgb'[rgb.indexOf(Math.max(...rgb))]).join('');
  };
  expect(await hues('')).toBe('rb');
  expect(await hues(' --color-range 0,100')).toBe('rg');
  expect(await hues(' --color-by intensity')).toBe('br');
  expect(await hues(' --color-by intensity --color-range -70,90')).toBe('gr');
  expect(await hues(' --color-by height')).toBe('br');
  // Ground is brown, and water blue.
  expect(await hues(' --color-by classification')).toBe('rb');
});

test('pictures and indices hold across chunks and batches', async () => {
  const count = 2 ** 20 + 50_000;
  const body = Buffer.alloc(26 * count, lasRecord(2, { xyz: [0, 0, 9], color: [0, 0, 65535] }));
  const put = (index, xyz, color) => body.set(lasRecord(2, { xyz, color }), 26 * index);
  put(5, [-1, 0, 2], [65535, 0, 0]);
  put(6, [4, 0, 8], [65535, 0, 0]);
  put(count - 2, [-4, 0, 8], [0, 65535, 0]);
  put(count - 1, [1, 0, 2], [0, 65535, 0]);
  writeFileSync('big.las', makeLas({ format: 2, count, body }));
  await ok('project big.las --camera c.json --point-size 5 -o out.png');
  const { at } = readPng('out.png');
  expect([at(25, 40), at(50, 40), at(75, 40)].join(' ')).toBe('255,0,0 0,0,255 0,255,0');
  const csv = await ok('project big.las --camera c.json --far 3 -o -');
  expect(rowsOf(csv).map(([index]) => index)).toEqual([5, count - 1]);
});

test.each([
  ['reversed depth', [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0.1, 0], {}],
  ['a reversed viewport', [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, -0.1, 0], { minDepth: 1, maxDepth: 0 }],
  ['a parallel view', [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0.1, 0, 0, 0, 0, 1], { x: 30, y: 7, origin: 'bottom-left' }],
])('a picture is upright and shows the nearer point under %s', async (_, matrix, more) => {
  writeCameras('c.json', { matrix, viewport: { width: 40, height: 40, ...more } });
  writeTable('p.csv', 'x,y,z,red,green,blue', [
    '0,0,5,255,0,0',
    '0,0,2,0,255,0',
    '0.01,0,5,255,0,0',
    '0,0.5,1,0,0,255',
  ]);
  await seen('--point-size 6 -o out.png');
  const { at } = readPng('out.png');
  expect([at(20, 20), at(20, 10)].join(' ')).toBe('0,255,0 0,0,255');
});

test('a wireframe is cut by the near plane, and its title stays text', async () => {
  writeFileSync('<b>&.obj', 'v 0.5 0 -2\nv 0.5 0 2\nv 0 1 -2\nf 1 2 3\n');
  const line = 'project <b>&.obj --eye 0,0,0 --target 0,0,-1 --fov 90 --near 1 --size 100x100 -o out.svg';
  await ok(line);
  const svg = readFileSync('out.svg', 'utf8');
  expect(svg).toContain('<title>&#60;b&#62;&#38;.obj</title>');
  expect(new Set(svg.match(/(?<=[ML])[\d.]+ [\d.]+/g))).toEqual(new Set(['62.5 50', '75 50', '56.25 12.5', '50 25']));
  await ok(`${line} --cull back`);
  expect((await clipspace(`${line} --cull front`)).stderr).toContain('--cull front leaves no triangle');
});
