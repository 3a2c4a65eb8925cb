// Segments through a lens are polylines, which back ends may divide differently. Each piece must follow the curve,
// and together they must cover what is visible of it.
import type { Primitives } from '../../core/types.js';
import { locate, positionOf, toViewport, type Vec3 } from '../vertex.js';
import { fail } from './report.js';
import { compareLimits, compareSources, type Trial } from './vertices.js';

const PIXELS = 0.5;
/** Points of each segment that are looked for among its pieces. */
const PROBES = 24;
/** As a share of a segment, or of a distance. */
const SLACK = 1e-4;

export function compareCurves(trial: Trial, result: Primitives): void {
  const { stream, view, topology, report } = trial;
  const { count, sources, screen, weights } = result;
  compareSources(trial, result, true);
  for (let source = view.first, row = 0; report.ok && source < view.first + view.count; source++, report.checked++) {
    const [a, b] = [0, 1].map((corner) => positionOf(stream, source * topology.step + corner));
    const at = (t: number): ReturnType<typeof locate> =>
      locate(view, a.map((value, i) => value + t * (b[i] - value)) as Vec3);
    const first = row;
    for (; row < count && sources[row] === source; row++) {
      const [from, to] = [weights[4 * row + 1], weights[4 * row + 3]];
      const [start, end] = [at(from), at(to)];
      // A piece's pixels are about evenly spread in angle, which is the perspective-correct way along it.
      const middle = from + ((to - from) * start.divisor) / (start.divisor + end.divisor);
      for (const [share, vertex] of [
        [0, start],
        [0.5, at(middle)],
        [1, end],
      ] as const) {
        const [x, y] = toViewport(view, vertex.ndc);
        const [dx, dy] = [0, 1].map((axis) => screen[8 * row + 4 + axis] - screen[8 * row + axis]);
        const [px, py] = [x - screen[8 * row], y - screen[8 * row + 1]];
        const along = share === 0.5 ? Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0)) : share;
        const off = Math.hypot(px - along * dx, py - along * dy);
        report.worstPixels = Math.max(report.worstPixels, off);
        if (!(off <= PIXELS)) fail(report, `a piece of segment ${source} is ${off.toPrecision(2)} px from its curve`);
        if (share === 0.5) continue;
        const [depth, w] = screen.subarray(8 * row + 4 * share + 2);
        const wrongDepth =
          Math.abs(depth - toViewport(view, vertex.ndc)[2]) > 10 * SLACK * Math.abs(view.maxDepth - view.minDepth);
        if (
          wrongDepth ||
          Math.abs(w - vertex.clip[3]) > SLACK * Math.max(at(0).divisor, at(1).divisor, vertex.divisor)
        ) {
          fail(report, `a piece of segment ${source} has depth ${depth} and w ${w}; expected w ${vertex.clip[3]}`);
        }
        compareLimits(trial, `of segment ${source}`, screen, 8 * row + 4 * share);
      }
      if (!(from <= to + SLACK) || (row > first && from < weights[4 * row - 1] - SLACK)) {
        fail(report, `the pieces of segment ${source} are out of order`);
      }
    }
    for (let probe = 0.5; probe < PROBES; probe++) {
      const t = probe / PROBES;
      const { outcode, ndc } = at(t);
      const inside =
        (1 - Math.abs(ndc[0])) * view.width > 2 * PIXELS && (1 - Math.abs(ndc[1])) * view.height > 2 * PIXELS;
      if (outcode !== 0 || !inside || at(t - 10 * SLACK).outcode !== 0 || at(t + 10 * SLACK).outcode !== 0) continue;
      let covered = false;
      for (let piece = first; piece < row; piece++)
        covered ||= weights[4 * piece + 1] - SLACK <= t && t <= weights[4 * piece + 3] + SLACK;
      if (!covered)
        fail(report, `segment ${source} is visible at ${t.toPrecision(2)} of its length, but no piece is there`);
    }
  }
}
