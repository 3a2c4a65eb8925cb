import { decode } from 'fast-png';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { describe, expect, test } from 'vitest';
import { ClipspaceError, createEngine } from '../../src/index.js';
import { readGeometry } from '../../src/io/geometry/read.js';
import { csvEncoder, writeCsv } from '../../src/io/write/csv.js';
import { npyEncoder, writeNpy } from '../../src/io/write/npy.js';
import { plyEncoder, writePly } from '../../src/io/write/ply.js';
import { writeDepthPng, writePng } from '../../src/io/write/png.js';
import { writeSvg } from '../../src/io/write/svg.js';
import { describeEngines, ENGINES } from '../support/engines.js';
import { randomFrom } from './support.js';

const text = (bytes) => Buffer.from(bytes).toString();
const pointsOf = (sources, screen = new Array(4 * sources.length).fill(1)) => ({
  count: sources.length,
  sources: Uint32Array.from(sources),
  screen: Float32Array.from(screen),
});
const IDENTITY = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const TWO = pointsOf([0, 2 ** 24 + 1], [0.1, -0.5, 1, 12.25, 1919.9999, 0, 1e-7, 3e20]);

describe('writeCsv', () => {
  test('has a header, and a short row for each point', async () => {
    const rows = ['index,x,y,depth,w', '0,0.1,-0.5,1,12.25', '16777217,1919.9999,0,1e-7,3e+20', ''];
    expect(text(await writeCsv(TWO))).toBe(rows.join('\n'));
    expect(text(await writeCsv(pointsOf([])))).toBe('index,x,y,depth,w\n');
  });

  test('gives every float32 the fewest digits that read back, over several blocks', async () => {
    const random = randomFrom(6);
    const bits = Uint32Array.from({ length: 4 * 17_000 }, (_, i) => {
      const exponent = i % 8 ? 112 + random(46) : random(255);
      return (random(2) << 31) | (exponent << 23) | random(2 ** 23);
    });
    const screen = new Float32Array(bits.buffer);
    screen.set([1e-4, 9.9999997e-5, 1e9, 999999936, 0.99999994, 99999.99, 1e5, 10, 0.001, 1e-45, 3.4028235e38, 100.01]);
    const rows = text(await writeCsv(pointsOf([...new Array(17_000).keys()], screen))).split('\n');
    const fields = rows.slice(1, -1).flatMap((row) => row.split(',').slice(1));
    expect(fields.length).toBe(screen.length);
    expect(fields.filter((field, i) => Math.fround(Number(field)) !== screen[i])).toEqual([]);
    const tooLong = fields.filter((field, i) => {
      const digits = field.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '').length;
      const wholeNumber = !/[.e]/.test(field);
      return !wholeNumber && digits > 1 && Math.fround(Number(screen[i].toPrecision(digits - 1))) === screen[i];
    });
    expect(tooLong).toEqual([]);
  });
});

test('writeNpy writes format 1.0, with exact indices', async () => {
  const file = Buffer.from(await writeNpy(TWO));
  expect(file.toString('latin1', 0, 8)).toBe('\x93NUMPY\x01\x00');
  const start = 10 + file.readUInt16LE(8);
  expect(start % 64).toBe(0);
  expect(file.toString('latin1', 10, start)).toMatch(
    /^\{'descr': '<f8', 'fortran_order': False, 'shape': \(2, 5\), \} *\n$/,
  );
  const values = Array.from({ length: (file.length - start) / 8 }, (_, i) => file.readDoubleLE(start + 8 * i));
  expect(values).toEqual([0, ...TWO.screen.subarray(0, 4), 2 ** 24 + 1, ...TWO.screen.subarray(4)]);
});

describe('writePly', () => {
  test("is read by three.js, with the geometry's stride and the caller's colours", async () => {
    const geometry = { positions: Float32Array.from({ length: 13 }, (_, i) => i), stride: 4, offset: 1 };
    const file = await writePly(pointsOf([0, 2]), geometry, { color: Uint8Array.of(255, 0, 0, 0, 255, 255) });
    const loader = new PLYLoader();
    loader.setCustomPropertyNameMapping({ source: ['index'] });
    const { attributes } = loader.parse(file.buffer);
    expect([...attributes.position.array]).toEqual([1, 2, 3, 9, 10, 11]);
    expect([0, 1].map((i) => [attributes.color.getX(i), attributes.color.getZ(i)].map(Math.round))).toEqual([
      [1, 0],
      [0, 1],
    ]);
    expect([...attributes.source.array]).toEqual([0, 2]);
  });

  test("keeps float64, and a file's own colours", async () => {
    const positions = Float64Array.of(0, 0, 0, 500000.01, 5400000.1, 0.1);
    const file = await writePly(pointsOf([1]), { positions, attributes: { color: Uint8Array.of(1, 2, 3, 4, 5, 6) } });
    expect(await readGeometry(file)).toEqual({
      positions: positions.slice(3),
      attributes: { color: Uint8Array.of(4, 5, 6), index: Uint32Array.of(1) },
    });
  });
});

describe('chunk by chunk', () => {
  const geometry = Float64Array.from({ length: 36 }, (_, i) => i / 7);
  const all = [...new Array(12).keys()];
  const wide = plyEncoder({ wide: true, colored: false });

  test.each([
    ['CSV', csvEncoder, writeCsv],
    ['npy', npyEncoder, writeNpy],
    ['PLY', wide, (points) => writePly(points, geometry)],
  ])('%s comes out as it does in one piece', async (_, encoder, write) => {
    const rows = [0, 4, 8].map((first) =>
      encoder.rows({ points: pointsOf([0, 1, 2, 3]), first, geometry: geometry.subarray(3 * first, 3 * first + 12) }),
    );
    const file = Buffer.concat([encoder.header(0), ...rows]);
    file.set(encoder.header(12));
    expect(file).toEqual(Buffer.from(await write(pointsOf(all))));
    expect(encoder.header(2 ** 32).length).toBe(encoder.header(0).length);
  });

  test('indices reach 32 bits, and no digit of a position is lost', () => {
    const points = pointsOf([1]);
    expect(text(csvEncoder.rows({ points, first: 2 ** 32 - 2 }))).toBe('4294967295,1,1,1,1\n');
    expect(() => wide.rows({ points, first: 2 ** 32 - 1, geometry })).toThrow(/index of the last point/);
    expect(() => plyEncoder({ wide: false, colored: false }).rows({ points, first: 0, geometry })).toThrow(/float32/);
  });
});

describe('PNG', () => {
  const depthOf = (width, w) => ({ width, height: w.length / width, w: Float32Array.from(w) });
  const decoded = async (...call) => [...decode(await writeDepthPng(...call)).data];

  test('writePng keeps every channel', async () => {
    const data = Uint8ClampedArray.from({ length: 24 }, (_, i) => 11 * i);
    const file = await writePng({ width: 3, height: 2, data });
    expect(file.buffer.byteLength).toBe(file.length);
    const png = decode(file, { checkCrc: true });
    expect(png).toMatchObject({ width: 3, height: 2, depth: 8, channels: 4, data: Uint8Array.from(data) });
  });

  test('writeDepthPng stores w × 256, with 0 for empty pixels alone', async () => {
    const engine = await createEngine({ backend: 'reference' });
    const matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0.5, 1, 0, 0, 0, 0];
    const positions = Float32Array.of(-5, 5, 10.5, 5e-4, 5e-4, 1e-3, 100, -100, 255.99);
    const image = await engine.rasterize(positions, { matrix, viewport: { width: 2, height: 2 } });
    const png = decode(await writeDepthPng(image));
    expect(png).toMatchObject({ width: 2, height: 2, depth: 16, channels: 1, data: Uint16Array.of(2688, 1, 0, 65533) });
    engine.destroy();
  });

  test('a distance past 16 bits is never stored as another', async () => {
    const image = depthOf(2, [1, 300]);
    await expect(writeDepthPng(image)).rejects.toMatchObject({
      code: 'limit-exceeded',
      message: 'w reaches 300, but 16 bits hold only 255.996 at a scale of 256; use a scale of 128, or a far plane',
    });
    expect(await decoded(image, { scale: 128 })).toEqual([128, 38400]);
    expect(await decoded(image, { overflow: 'empty' })).toEqual([256, 0]);
  });

  test('rows from the bottom are turned upright', async () => {
    expect(await decoded(depthOf(2, [1, 2, 3, 4]), { origin: 'bottom-left', scale: 1 })).toEqual([3, 4, 1, 2]);
  });
});

/** The drawn edges, each with its ends in order. */
const edgesOf = (svg) =>
  [...text(svg).matchAll(/M([^L]+)L([^M"]+)/g)].map(([, from, to]) => [from, to].sort().join(' to ')).sort();
const loop = (...corners) => corners.map((from, i) => [from, corners[(i + 1) % corners.length]].sort().join(' to '));
const view = { matrix: IDENTITY, viewport: { width: 100, height: 100 } };

describeEngines(
  'writeSvg',
  (context) => {
    test('draws a cut triangle as its outline', async () => {
      const result = await context.engine.clipTriangles(
        Float32Array.of(-2, -0.5, 0.5, 2, -0.5, 0.5, 0, 1.5, 0.5),
        view,
      );
      expect(result.count).toBeGreaterThanOrEqual(4);
      const outline = loop('0 75', '100 75', '100 25', '75 0', '25 0', '0 25');
      expect(edgesOf(await writeSvg(result, view))).toEqual(outline.sort());
    });

    test('keeps an edge that two triangles share, once, whatever the viewport', async () => {
      const positions = Float32Array.of(0, 0, 0.5, 0.5, 0, 0.5, 0.5, 0.5, 0.5, 0, 0.5, 0.5);
      const moved = { ...view, viewport: { width: 100, height: 100, x: -0.5, y: 20, origin: 'bottom-left' } };
      const result = await context.engine.clipTriangles(
        { positions, indices: Uint16Array.of(0, 1, 2, 0, 2, 3) },
        moved,
      );
      const edges = [...loop('50 50', '75 50', '75 25', '50 25'), '50 50 to 75 25'];
      expect(edgesOf(await writeSvg(result, moved))).toEqual(edges.sort());
    });
  },
  ENGINES.slice(0, 3),
);

describe('writeSvg', () => {
  const lines = (count) => ({
    ...pointsOf(new Array(count).fill(0)),
    screen: Float32Array.from({ length: 8 * count }, (_, i) => i / 4),
    weights: new Float32Array(4 * count),
  });

  test('draws every segment, in paths of bounded length', async () => {
    const svg = await writeSvg(lines(5000), view);
    expect(edgesOf(svg).length).toBe(5000);
    expect(text(svg)).toContain('d="M0 0.25L1 1.25M2 2.25L3 3.25');
    expect(text(svg).match(/<path/g).length).toBe(2);
  });

  test('keeps names as text', async () => {
    const svg = text(await writeSvg(lines(0), view, { title: '</title><script>&\0é', stroke: '" onload="x' }));
    expect(svg).toContain('<title>&#60;/title&#62;&#60;script&#62;&#38; é</title>');
    expect(svg).toContain('stroke="&#34; onload=&#34;x"');
  });
});

test.each([
  [() => writeCsv(undefined), 'points is undefined'],
  [() => writeCsv({ ...TWO, count: 3 }), 'points.sources has 2 numbers; expected 3'],
  [() => writeNpy({ count: 0, positions: new Float32Array(0) }), 'points.sources is undefined'],
  [() => writeNpy({ ...TWO, weights: new Float32Array(8) }), 'expected a result of project'],
  [() => writePly(TWO, new Float32Array(3)), 'points.sources[1] is 16,777,217, but geometry has 1 vertices'],
  [() => writePly(TWO, undefined), 'geometry is undefined'],
  [() => writePly(TWO, new Float32Array(3), { color: new Uint8Array(3) }), 'options.color has 3 numbers; expected 6'],
  [() => writePng({ width: 1, height: 1, data: new Uint8Array(3) }), 'image.data has 3 numbers; expected 4'],
  [() => writeDepthPng({ width: 1, height: 1, w: Float32Array.of(1) }, { scale: 0 }), 'options.scale is 0'],
  [() => writeSvg(TWO, view), 'expected a result of clipLines or clipTriangles'],
])('bad input rejects: %#', async (call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(ClipspaceError);
  expect(error.message).toContain(message);
});
