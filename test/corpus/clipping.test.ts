import { expect, test } from 'vitest';
import { expectAgreement, expectClose } from '../support/assert.js';
import { describeEngines } from '../support/engines.js';
import { areaOf, piecesOf } from '../support/primitives.js';
import { expected } from './shared.js';

const { cases } = expected('clipping.json');

describeEngines('Mesa', (context) => {
  for (const type of [Float32Array, Float64Array]) {
    test.each(cases)(`points of $name, as a ${type.name}`, async ({ points, visiblePoints, ...scene }) => {
      const { matrix, depthRange, viewport, clipPlanes } = scene;
      const view = { matrix, depthRange, viewport, clipPlanes };
      const positions = type.from(points);
      const sources = visiblePoints.map(({ source }) => source);

      const projected = await context.engine.project(positions, view);
      const transformed = await context.engine.transform(positions, view);
      expect([...projected.sources]).toEqual(sources);
      expect([...transformed.outcodes.keys()].filter((i) => transformed.outcodes[i] === 0)).toEqual(sources);
      visiblePoints.forEach(({ source, screen: [x, y, depth] }, i) => {
        for (const row of [projected.screen.subarray(4 * i), transformed.positions.subarray(4 * source)]) {
          expectClose(row.subarray(0, 2), [x, y], 0.05);
          expectClose(row.subarray(2, 3), [depth], 1e-5);
        }
      });
      expectAgreement(positions, view, projected);
      expectAgreement(positions, view, transformed);
    });

    test.each(cases)(`lines of $name, as a ${type.name}`, async ({ lines, visibleLines, ...view }) => {
      const result = await context.engine.clipLines(type.from(lines), view);
      expect([...result.sources]).toEqual(visibleLines.map(({ source }) => source));
      piecesOf(result).forEach(({ screen: [a, b] }, i) => {
        const [ax, ay, aDepth, bx, by, bDepth] = visibleLines[i].screen;
        expectClose([a[0], a[1], b[0], b[1]], [ax, ay, bx, by], 0.05);
        expectClose([a[2], b[2]], [aDepth, bDepth], 1e-5);
      });
      expectAgreement(type.from(lines), view, result);
    });

    test.each(cases)(`triangles of $name, as a ${type.name}`, async ({ triangles, visibleTriangles, ...view }) => {
      const result = await context.engine.clipTriangles(type.from(triangles), view);
      expect([...new Set(result.sources)]).toEqual(visibleTriangles.map(({ source }) => source));
      const pieces = piecesOf(result);
      for (const { source, signedArea, centroid } of visibleTriangles) {
        const own = pieces.filter((piece) => piece.source === source);
        const sum = (of) => own.reduce((total, { screen }) => total + areaOf(screen) * of(screen), 0);
        const area = sum(() => 1);
        expectClose([area], [signedArea], Math.max(1, 1e-3 * Math.abs(signedArea)));
        const middle = [0, 1].map((axis) => sum(([a, b, c]) => (a[axis] + b[axis] + c[axis]) / 3) / area);
        expectClose(middle, centroid, 0.05);
      }
      expectAgreement(type.from(triangles), view, result);
    });
  }
});
