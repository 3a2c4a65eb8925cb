import { createServer } from 'node:http';
import { makeLaz, record, vlr } from './make-las.js';

/** The side of the octree's cube, whose least corner is `CORNER`, and the spacing of its root. */
export const [SIDE, SPACING] = [1024, 8];
export const CORNER = [500_000, 4_000_000, 0];
const SCALE = 0.01;

/** The table of chunks, coded as the LAZ specification says, for so few chunks that no model adapts. */
function chunkTable(rows) {
  let [low, range, length] = [0n, 2 ** 32 - 1, 4];
  const narrow = (from, to) => {
    low += BigInt(from);
    for (range = to - from; range < 2 ** 24; range *= 256, length++) low <<= 8n;
  };
  const symbol = (value, symbols) => {
    const at = (each) => ((Math.floor(2 ** 31 / symbols) * each) >>> 16) * (range >>> 15);
    narrow(at(value), value + 1 < symbols ? at(value + 1) : range);
  };
  for (const [i, row] of rows.entries()) {
    for (const difference of row.map((value, column) => value - (rows[i - 1]?.[column] ?? 0))) {
      const width = 32 - Math.clz32(difference > 0 ? difference - 1 : -difference);
      const code = difference < 0 ? difference + 2 ** width - 1 : difference - 1;
      const plain = Math.max(width - 8, 0);
      if (width === 0) throw new Error('neighbouring chunks must differ by more than 1');
      symbol(width, 33);
      symbol(code >> plain, 2 ** (width - plain));
      if (plain) narrow((code % 2 ** plain) * (range >>> plain), ((code % 2 ** plain) + 1) * (range >>> plain));
    }
  }
  const head = Buffer.alloc(8);
  head.writeUInt32LE(rows.length, 4);
  return Buffer.concat([head, Buffer.from((low + 1n).toString(16).padStart(2 * length, '0'), 'hex')]);
}

/**
 * COPC that needs no encoder: a node is one point `count` times, by default at the middle of its cube's floor.
 * Nodes are `{ key: [level, x, y, z], count, at?, color?, flags? }`, in stored order. Each cube of `pageLevel` has a page.
 */
export function makeCopc(nodes, { pageLevel = 99, table = false, padding = 256 } = {}) {
  const places = nodes.map(({ key: [level, ...cell], at }) => {
    const side = SIDE / 2 ** level;
    return at ?? cell.map((place, axis) => CORNER[axis] + side * (place + (axis < 2 ? 0.5 : 0)));
  });
  const chunks = nodes.map(({ count, color = [65535, 512, 0], flags = 0 }, i) => {
    const point = record(7, { xyz: places[i].map((value, axis) => Math.round((value - CORNER[axis]) / SCALE)), color });
    point[15] = flags;
    const rest = Buffer.alloc(44 + padding + 4 * (i % 2));
    rest.writeUInt32LE(count, 0);
    rest.writeUInt32LE(rest.length - 44, 4);
    return Buffer.concat([point, rest]);
  });
  const count = nodes.reduce((sum, node) => sum + node.count, 0);
  const plain = makeLaz({ format: 7, records: [record(7)], count, scale: [SCALE, SCALE, SCALE], offset: CORNER });
  const laszip = plain.subarray(375, plain.readUInt32LE(96));
  const head = Buffer.concat([plain.subarray(0, 375), vlr('copc', 1, Buffer.alloc(160)), laszip, Buffer.alloc(8)]);
  head.writeUInt32LE(head.length - 8, 96);
  head.writeUInt32LE(2, 100);
  for (const axis of [0, 1, 2]) {
    head.writeDoubleLE(Math.max(...places.map((place) => place[axis])), 179 + 16 * axis);
    head.writeDoubleLE(Math.min(...places.map((place) => place[axis])), 187 + 16 * axis);
  }

  const entry = (key, start, size, points) => {
    const bytes = Buffer.alloc(32);
    for (const [i, value] of [...key, start, 0, size, points].entries()) bytes.writeInt32LE(value, 4 * i);
    return bytes;
  };
  const pages = new Map([['', []]]);
  let at = head.length;
  for (const [i, { key, count }] of nodes.entries()) {
    const [level, ...cell] = key;
    const page = level < pageLevel ? '' : [pageLevel, ...cell.map((place) => place >> (level - pageLevel))].join();
    pages.set(page, [...(pages.get(page) ?? []), entry(key, at, chunks[i].length, count)]);
    at += chunks[i].length;
  }
  head.writeBigInt64LE(BigInt(at), head.length - 8);
  const listed = table ? chunkTable(nodes.map(({ count }, i) => [count, chunks[i].length])) : Buffer.alloc(0);
  head.writeBigUInt64LE(BigInt(at + listed.length), 235);
  head.writeUInt32LE(1, 243);
  at += listed.length + 60;
  const [[, root], ...others] = pages;
  for (const [key, entries] of others) {
    root.push(entry(key.split(',').map(Number), at, 32 * entries.length, -1));
    at += 32 * entries.length;
  }
  for (const [i, value] of [...CORNER.map((low) => low + SIDE / 2), SIDE / 2, SPACING].entries()) {
    head.writeDoubleLE(value, 429 + 8 * i);
  }
  head.writeBigUInt64LE(BigInt(at), 469);
  head.writeBigUInt64LE(BigInt(32 * root.length), 477);
  const hierarchy = Buffer.concat([...others.flatMap(([, entries]) => entries), ...root]);
  const evlr = Buffer.alloc(60);
  evlr.write('copc', 2);
  evlr.writeUInt16LE(1000, 18);
  evlr.writeUInt32LE(hierarchy.length, 20);
  return Buffer.concat([head, ...chunks, listed, evlr, hierarchy]);
}

/** Every node on the cube's floor down to a level, finest first, as some writers store them. */
export function floorNodes(deepest) {
  const nodes = [];
  for (let level = deepest; level >= 0; level--) {
    for (let i = 0; i < 4 ** level; i++) {
      nodes.push({ key: [level, i % 2 ** level, i >> level, 0], count: 1 + 2 * (nodes.length % 3) });
    }
  }
  return nodes;
}

/** Straight down on a square of the floor, `pixels` wide. */
export function above(x, y, side, pixels = 100) {
  const [s, cx, cy] = [2 / side, CORNER[0] + x + side / 2, CORNER[1] + y + side / 2];
  const matrix = [s, 0, 0, 0, 0, s, 0, 0, 0, 0, -1 / 4096, 0, -s * cx, -s * cy, 0.5, 1];
  return { matrix, viewport: { width: pixels, height: pixels } };
}

/** Serves a file on loopback. `alter(reply, index)` may change a reply's `status`, `headers` and `body`, or `cut` it. */
export async function serve(file, alter = () => undefined) {
  const ranges = [];
  const server = createServer((request, response) => {
    response.setHeader('Access-Control-Allow-Origin', '*');
    if (request.method === 'HEAD') return response.writeHead(200, { 'Content-Length': file.length }).end();
    const [start, last] = request.headers.range.match(/\d+/g).map(Number);
    const body = file.subarray(start, last + 1);
    const range = `bytes ${start}-${start + body.length - 1}/${file.length}`;
    const reply = { status: 206, headers: { 'Content-Range': range, ETag: '"a"' }, body };
    alter(reply, ranges.length);
    ranges.push([start, start + body.length]);
    if (reply.stall) return;
    response.writeHead(reply.status, { 'Content-Length': reply.body.length, ...reply.headers });
    if (reply.cut) response.write(reply.body.subarray(0, 10), () => response.destroy());
    else response.end(reply.body);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => server.close().closeAllConnections();
  return { url: new URL(`http://127.0.0.1:${server.address().port}/site.copc.laz?key=secret`), ranges, close };
}
