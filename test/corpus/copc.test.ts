import { readFileSync } from 'node:fs';
import { Bounds, Copc, Key } from 'copc';
import { expect, onTestFinished, test } from 'vitest';
import { varyingChunks } from '../../src/io/geometry/las/laz-table.js';
import { openCopc, readChunks, readGeometry } from '../../src/io/index.js';
import { serve } from '../io/make-copc.js';
import { dataPath } from './shared.js';

/** Every node with points, as the copc package lists them, in stored order. */
async function peerNodes(path, peer) {
  const nodes = [];
  for (const pages = [peer.info.rootHierarchyPage]; pages.length > 0; ) {
    const page = await Copc.loadHierarchyPage(path, pages.pop());
    pages.push(...Object.values(page.pages));
    for (const [key, node] of Object.entries(page.nodes)) {
      if (node.pointCount > 0) nodes.push({ ...node, box: Bounds.stepTo(peer.info.cube, Key.parse(key)) });
    }
  }
  let first = 0;
  for (const node of nodes.sort((a, b) => a.pointDataOffset - b.pointDataOffset)) {
    node.first = first;
    first += node.pointCount;
  }
  return nodes;
}

test.each(['1.2-with-color', 'simple_with_page', 'ellipsoid', 'lone-star'])(
  '%s.copc.laz by view, from a server, beside the copc package',
  async (name) => {
    const path = dataPath(`las/${name}.copc.laz`);
    const file = readFileSync(path);
    const peer = await Copc.create(path);
    const { min, max, pointCount, pointDataOffset } = peer.header;
    const nodes = await peerNodes(path, peer);
    const table = Number(file.readBigInt64LE(pointDataOffset));
    expect(varyingChunks(file.subarray(table), pointDataOffset + 8, table, pointCount)).toEqual(
      nodes.map((node) => ({ start: node.pointDataOffset, count: node.pointCount })),
    );

    const { url, close } = await serve(file);
    onTestFinished(close);
    expect(await openCopc(url)).toMatchObject({ count: pointCount, min, max });
    // Straight down on a fifth of each side.
    const [low, high] = [0.1, 0.3].map((share) => min.map((side, axis) => side + share * (max[axis] - side)));
    const [sx, sy] = [0, 1].map((axis) => 2 / (high[axis] - low[axis]));
    const matrix = [sx, 0, 0, 0, 0, sy, 0, 0, 0, 0, -1e-5, 0, -1 - sx * low[0], -1 - sy * low[1], 0.5, 1];
    const chunks = [];
    for await (const chunk of readChunks(url, { view: { matrix, viewport: { width: 99, height: 99 } } }))
      chunks.push(chunk);
    const wanted = nodes.filter(({ box }) =>
      [0, 1].every((axis) => box[axis] <= high[axis] && box[axis + 3] >= low[axis]),
    );
    expect(chunks.map(({ first }) => first)).toEqual(wanted.map(({ first }) => first));
    expect(wanted.length).toBeLessThan(nodes.length);

    const whole = await readGeometry(file);
    for (const [i, { first, positions, attributes }] of chunks.entries()) {
      const points = await Copc.loadPointDataView(path, peer, wanted[i]);
      const [intensity, ...axes] = ['Intensity', 'X', 'Y', 'Z'].map(points.getter);
      expect(positions.length).toBe(3 * points.pointCount);
      expect(positions.findIndex((value, at) => value !== axes[at % 3](Math.floor(at / 3)))).toBe(-1);
      expect(attributes.intensity.findIndex((value, at) => value !== intensity(at))).toBe(-1);
      expect(positions.findIndex((value, at) => value !== whole.positions[3 * first + at])).toBe(-1);
    }
  },
);
