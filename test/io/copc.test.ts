import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { calibratedView } from '../../src/camera/index.js';
import { createEngine } from '../../src/index.js';
import { openCopc, readChunks, readGeometry } from '../../src/io/index.js';
import { above, CORNER, floorNodes, makeCopc, SIDE, serve } from './make-copc.js';
import { makeLas, record } from './make-las.js';
import { randomFrom, streamOf } from './support.js';

const nodes = floorNodes(3);
const file = makeCopc(nodes);
const firstOf = (list, i) => list.slice(0, i).reduce((sum, { count }) => sum + count, 0);

const corner = above(10, 10, 100);
const everything = (pixels) => above(0, 0, SIDE, pixels);

async function read(source, options) {
  const chunks = [];
  for await (const chunk of readChunks(source, options)) chunks.push(chunk);
  return chunks;
}
const firsts = async (source, options) => (await read(source, options)).map(({ first }) => first);
const inCorner = (list) => list.flatMap(({ key: [, x, y] }, i) => (x + y === 0 ? [firstOf(list, i)] : []));

async function served(bytes, alter) {
  const server = await serve(bytes, alter);
  onTestFinished(server.close);
  return server;
}

afterEach(() => vi.restoreAllMocks());

describe('COPC by view', () => {
  test.each([99, 2, 1])('gives the nodes in view as a whole read does, with pages at level %i', async (pageLevel) => {
    const paged = makeCopc(nodes, { pageLevel });
    const whole = await readGeometry(paged);
    const chunks = await read(new Blob([paged]), { view: corner });
    expect(chunks.map(({ first }) => first)).toEqual(inCorner(nodes));
    for (const { first, positions, attributes, up } of chunks) {
      expect(positions).toEqual(whole.positions.subarray(3 * first, 3 * first + positions.length));
      expect(attributes.color).toEqual(whole.attributes.color.subarray(3 * first, 3 * first + positions.length));
      expect([Object.keys(attributes), up]).toEqual([Object.keys(whole.attributes), 'z']);
    }
  });

  test('never leaves out a visible point, under any lens, plane, range or instance', async () => {
    const below = randomFrom(17);
    const random = () => below(1e6) / 1e6;
    // Points on the faces of their cubes, and up to a step of the scale beyond.
    const scattered = nodes.map((node) => {
      const [level, ...cell] = node.key;
      const within = () => [-0.01, SIDE / 2 ** level + 0.004, (random() * SIDE) / 2 ** level][Math.floor(3 * random())];
      return {
        ...node,
        at: cell.map((place, axis) => CORNER[axis] + (place * SIDE) / 2 ** level + Math.max(within(), -0.004)),
      };
    });
    const bytes = makeCopc(scattered, { pageLevel: 2 });
    const whole = await readGeometry(bytes);
    const copc = await openCopc(bytes);
    const engine = await createEngine({ backend: 'reference' });
    const lenses = [
      undefined,
      { model: 'brown-conrady', coefficients: [-0.3, 0.1, 0, 0] },
      { model: 'fisheye', coefficients: [0, 0, 0, 0] },
      { model: 'equirectangular', coefficients: [] },
    ];
    let [seen, skipped] = [0, 0];
    for (let i = 0; i < 120; i++) {
      const [x, y, z] = [CORNER[0] + random() * SIDE, CORNER[1] + random() * SIDE, 100 + 500 * random()];
      const focal = 25 + 200 * random();
      const worldToCamera = [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 0, -x, y, z, 1];
      const view = calibratedView({
        width: 100,
        height: 80,
        fx: focal,
        fy: focal,
        cx: 40,
        cy: 40,
        worldToCamera,
        lens: lenses[i % 4],
      });
      if (i % 3 === 0) view.clipPlanes = [[1, 0, 0, -x]];
      if (i % 5 === 0)
        view.instances = Float64Array.from([0, 400].flatMap((dx) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, dx, 0, 0, 1]));
      if (i % 10 === 0) view.range = { first: 100, count: 300 };
      const chosen = await copc.nodes({ view });
      const { sources } = await engine.project(whole, view);
      const held = (index) => chosen.some(({ first, count }) => index >= first && index < first + count);
      expect([...sources].filter((source) => !held(source % copc.count))).toEqual([]);
      seen += sources.length;
      skipped += nodes.length - chosen.length;
    }
    engine.destroy();
    expect(Math.min(seen, skipped)).toBeGreaterThan(2000);
  });

  test('a point that rounding put just outside its cube is found', async () => {
    const stray = makeCopc([{ key: [1, 1, 0, 0], count: 1, at: [CORNER[0] + 511.99, CORNER[1] + 1, 0] }]);
    expect(await firsts(stray, { view: { ...everything(), clipPlanes: [[-1, 0, 0, CORNER[0] + 511.995]] } })).toEqual([
      0,
    ]);
  });

  // At 128 pixels, level n has its points 2^-n pixels apart.
  test.each([
    [1.5, 1],
    [0.75, 5],
    [0.3, 21],
    [0.01, 85],
  ])('detail %f reads %i nodes, coarse levels first', async (detail, count) => {
    const levels = new Map(nodes.map(({ key }, i) => [firstOf(nodes, i), key[0]]));
    const found = (await firsts(file, { view: everything(128), detail })).map((first) => levels.get(first));
    expect(found).toEqual([...levels.values()].sort().slice(0, count));
  });

  test('what cannot be read in part is read whole, whatever its header says', async () => {
    const view = above(5000, 5000, 1);
    expect(await firsts(file, { view })).toEqual([]);
    expect(await firsts(streamOf(file, 5000), { view })).toHaveLength(nodes.length);
    const las = makeLas({ records: Array(40).fill(record(0)) });
    expect(await firsts(las, { view, detail: 1 })).toEqual([0]);
    expect(await openCopc(las)).toBeUndefined();
  });

  test.each([
    [
      'a wrong count',
      (bytes) => bytes.writeInt32LE(9, bytes.length - 4),
      /promises 253 points, and the COPC hierarchy 261/,
    ],
    ['a page past the end', (bytes) => bytes.writeUInt32LE(1e9, 469), /past the end/],
    ['a key outside the cube', (bytes) => bytes.writeInt32LE(1, bytes.length - 28), /node 0-1-0-0 is outside/],
    ['a cube that the points have left', (bytes) => bytes.writeDoubleLE(0, 429), /bounds reach out of the COPC cube/],
    ['a cube of NaN', (bytes) => bytes.writeDoubleLE(NaN, 453), /no valid cube/],
    [
      'a page that lists itself',
      (bytes) => {
        bytes.copy(bytes, bytes.length - 16, 469, 481);
        bytes.writeInt32LE(-1, bytes.length - 4);
      },
      /twice/,
    ],
  ])('with %s, the whole file is read, and a warning says so', async (_, damage, message) => {
    const bytes = Buffer.from(file);
    damage(bytes);
    const onWarning = vi.fn();
    expect(await firsts(bytes, { view: corner, onWarning })).toHaveLength(nodes.length);
    expect(onWarning.mock.calls).toEqual([[expect.stringMatching(message)]]);
  });

  test('a point far outside its node is refused', async () => {
    const lying = makeCopc([{ key: [1, 0, 0, 0], count: 2, at: [CORNER[0] + 600, CORNER[1], 0] }]);
    await expect(read(lying, { view: corner })).rejects.toMatchObject({ code: 'invalid-file', field: 'view' });
  });

  test.each([
    [{ detail: 1 }, 'detail'],
    [{ view: corner, detail: 0 }, 'detail'],
    [{ view: { ...corner, matrix: [1] } }, 'view.matrix'],
    [{ view: { ...corner, instances: new Float32Array(16) } }, 'view.instances'],
  ])('bad options name their field', async (options, field) => {
    await expect(read(file, options)).rejects.toMatchObject({ code: 'invalid-input', field });
  });

  test('progress rises to the size of the file', async () => {
    const reports = [];
    await read(file, { view: corner, onProgress: (done) => reports.push(done) });
    expect(reports).toEqual([...reports].sort((a, b) => a - b));
    expect(reports.at(-1)).toBe(file.length);
  });
});

describe('COPC from a server', () => {
  test('openCopc reads the header alone, a page once, and then the nodes asked for', async () => {
    const { url, ranges } = await served(file);
    const copc = await openCopc(url);
    expect(copc).toMatchObject({ count: 253, min: [500_064, 4_000_064, 0], max: [500_960, 4_000_960, 0] });
    expect(ranges).toEqual([[0, 4096]]);
    await copc.nodes({ view: everything() });
    const chosen = await copc.nodes({ view: corner });
    expect(chosen.map(({ level }) => level)).toEqual([0, 1, 2, 3]);
    expect(ranges).toHaveLength(2);
    const chunks = [];
    for await (const chunk of copc.read(chosen)) chunks.push(chunk);
    expect(chunks).toEqual((await read(file, { view: corner })).reverse());
    expect(Object.keys(chunks[0].attributes)).toEqual(copc.attributes);
    await expect(copc.read([{ first: 2 }]).next()).rejects.toMatchObject({ field: 'nodes[0]' });
  });

  test('the table of chunks spares the pages that are out of sight', async () => {
    const few = floorNodes(2).filter(({ key }) => key[0] === 2 && key[1] + key[2] < 3);
    const list = few.map((node, i) => ({ ...node, count: [3, 40, 700][i % 3] })).reverse();
    const bytes = makeCopc(list, { pageLevel: 2, table: true, padding: 4096 });
    const { url, ranges } = await served(bytes);
    expect(await firsts(url, { view: corner })).toEqual(inCorner(list));
    const hierarchy = bytes.readUInt32LE(235);
    const pages = ranges.filter(([start]) => start > hierarchy).map(([start, end]) => (end - start) / 32);
    expect(pages).toEqual([6, 1]);
  });

  test('neighbouring nodes share a request, and without a view all is read', async () => {
    const { url, ranges } = await served(file);
    expect(await read(url, { view: everything() })).toEqual(await read(file));
    expect(ranges).toHaveLength(3);
    expect(await read(url)).toEqual(await read(file));
  });

  test.each([
    ['fails', (reply) => Object.assign(reply, { status: 503 })],
    ['drops the connection', (reply) => Object.assign(reply, { cut: true })],
    ['sends too little', (reply) => Object.assign(reply, { body: reply.body.subarray(1) })],
  ])('a server that %s once is asked again', async (_, fault) => {
    const { url } = await served(file, (reply, index) => index === 2 && fault(reply));
    expect(await read(url, { view: corner })).toEqual(await read(file, { view: corner }));
  });

  test('a server that hides Content-Range is asked for the length', async () => {
    const { url } = await served(file, (reply) => Object.assign(reply, { headers: {} }));
    expect(await firsts(url, { view: corner })).toEqual(inCorner(nodes));
  });

  const later = (header, value) => (reply, index) =>
    index > 0 && Object.assign(reply.headers, { [header]: value(reply.headers[header]) });
  test.each([
    [/ignores range requests/, (reply) => Object.assign(reply, { status: 200, headers: {}, body: file }), 1],
    [/answered 404/, (reply) => Object.assign(reply, { status: 404 }), 1],
    [/failed 4 times: the server answered 500/, (reply) => Object.assign(reply, { status: 500 }), 4],
    [/failed 4 times: the server sent nothing/, (reply) => Object.assign(reply, { stall: true }), undefined],
    [/changed .*ETag/, later('ETag', () => '"b"'), 2],
    [/changed .*length/, later('Content-Range', (range) => `${range}0`), 2],
    [/sent byte 1 on/, later('Content-Range', (range) => range.replace(/\d+/, '1')), 2],
  ])('a clear error: %s', async (message, fault, requests) => {
    const { url, ranges } = await served(file, fault);
    const real = setTimeout;
    const hurried = requests ? [100, 400, 1600] : [100, 400, 1600, 30_000];
    vi.spyOn(globalThis, 'setTimeout').mockImplementation((run, delay, ...rest) =>
      real(run, hurried.includes(delay) ? 10 : delay, ...rest),
    );
    const error = await read(url, { view: corner }).catch((reason) => reason);
    expect(error).toMatchObject({
      name: 'ClipspaceError',
      code: 'unavailable',
      message: expect.stringMatching(message),
    });
    expect(error.message).toMatch(/^site\.copc\.laz: /);
    if (requests) expect(ranges).toHaveLength(requests);
  });

  test.each([0, 1, 2])('an abort ends the wait for request %i', async (stalled) => {
    const controller = new AbortController();
    const { url } = await served(file, (reply, index) => {
      reply.stall = index >= stalled;
      if (reply.stall) controller.abort('enough');
    });
    await expect(read(url, { view: corner, signal: controller.signal })).rejects.toBe('enough');
  });
});
