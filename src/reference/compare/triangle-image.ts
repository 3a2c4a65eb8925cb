// An image of triangles is judged twice: each pixel by the triangle that it holds, and each triangle by the pixels that
// it surely covers. Nothing here is snapped, so this shares no arithmetic with scan conversion.
import { nearIsHigh } from '../../core/depth.js';
import { EMPTY } from '../../core/image.js';
import { depthsOfKeys, keyedView } from '../../core/scan.js';
import type { DepthImage } from '../../core/types.js';
import type { CheckedView } from '../../core/view.js';
import { clipCorners, cornersOf, isCulled, isRejected } from '../clip.js';
import { locate, positionOf, toViewport, type Vertex } from '../vertex.js';
import { fail } from './report.js';
import type { Trial } from './vertices.js';

/** How far an edge may be off, in pixels, and as docs/conventions.md allows a cut one for each unit of D / d. */
const EDGE = 0.02;
const CUT_EDGE = 0.0005;
/** Of a key or a w. */
const RELATIVE = 2e-5;

/** A clipped triangle on screen. Each corner is x, y, the key, and 1 / w. */
class Polygon {
  readonly corners: number[][];
  readonly slack: number;
  /** Twice the area of the largest triangle of its fan, with a sign. */
  readonly area: number;
  private readonly basis: number[][];

  constructor(view: CheckedView, vertices: Vertex[]) {
    const kept = clipCorners(cornersOf(view, vertices));
    this.corners = kept.map(({ clip: [x, y, z, w] }) => [...toViewport(view, [x / w, y / w, z / w]), 1 / w]);
    const farthest = Math.max(...vertices.flatMap(({ clip }) => clip.map(Math.abs)));
    const cut = vertices.some(({ outcode }) => outcode !== 0);
    this.slack = EDGE + (cut ? CUT_EDGE * farthest * Math.max(...this.corners.map((corner) => corner[3])) : 0);
    const fan = this.corners.slice(2).map((last, i) => [this.corners[0], this.corners[i + 1], last]);
    const areaOf = ([a, b, c]: number[][]): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    this.basis = fan.reduce((best, each) => (Math.abs(areaOf(each)) > Math.abs(areaOf(best)) ? each : best), fan[0]);
    this.area = this.basis ? areaOf(this.basis) : 0;
  }

  /** How far inside its nearest edge a point is. */
  depthAt(x: number, y: number): number {
    let least = Infinity;
    for (const [i, a] of this.corners.entries()) {
      const b = this.corners[(i + 1) % this.corners.length];
      const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
      const inward = (Math.sign(this.area || 1) * ((b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]))) / length;
      if (length > 1e-9) least = Math.min(least, inward);
    }
    return least;
  }

  /** The least and greatest that the key (2) or 1 / w (3) may be at a point. */
  rangeAt(x: number, y: number, field: number): [number, number] {
    const [a, b, c] = this.basis;
    const [ofB, ofC] = [b[field] - a[field], c[field] - a[field]];
    const across = (ofB * (c[1] - a[1]) - ofC * (b[1] - a[1])) / this.area;
    const down = (ofC * (b[0] - a[0]) - ofB * (c[0] - a[0])) / this.area;
    const value = a[field] + across * (x - a[0]) + down * (y - a[1]);
    const doubt = this.slack * (Math.abs(across) + Math.abs(down));
    const values = this.corners.map((corner) => corner[field]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const rounding = (RELATIVE * this.slack * Math.abs(most)) / EDGE;
    return [
      Math.max(least, Math.min(most, value - doubt) || least) - rounding,
      Math.min(most, Math.max(least, value + doubt) || most) + rounding,
    ];
  }
}

export function compareTriangleImage(trial: Trial, { width, height, sources, depth, w }: DepthImage): void {
  const { stream, report, cull, firstSource } = trial;
  const keyIsDepth = nearIsHigh(trial.view, trial.keep);
  const view = keyedView(trial.view, keyIsDepth);
  const [low, high] = depthsOfKeys(trial.view, keyIsDepth);
  // For each pixel: the greatest key that its triangle may have had, and the greatest that some triangle surely had.
  const held = new Float64Array(width * height).fill(-1);
  const sure = held.slice();
  const nameOf = (pixel: number): string => `pixel (${pixel % width}, ${Math.floor(pixel / width)})`;

  for (let source = view.first; source < view.first + view.count; source++, report.checked++) {
    const vertices = [0, 1, 2].map((corner) => locate(view, positionOf(stream, 3 * source + corner)));
    if (isRejected(vertices)) continue;
    const polygon = new Polygon(view, vertices);
    const { corners, slack } = polygon;
    if (corners.length < 3) continue;
    const culled = isCulled(vertices, cull);
    const [[left, right], [top, bottom]] = [width, height].map((size, axis) => {
      const values = corners.map((corner) => corner[axis]);
      return [
        Math.max(0, Math.ceil(Math.min(...values) - slack - 0.5)),
        Math.min(size - 1, Math.max(...values) + slack - 0.5),
      ];
    });
    for (let y = top; y <= bottom; y++) {
      for (let x = left, pixel = y * width + left; x <= right; x++, pixel++) {
        const inside = polygon.depthAt(x + 0.5, y + 0.5);
        // A triangle seen edge on may face either way.
        if (inside < -slack || (culled && inside > slack)) continue;
        const keys = polygon.rangeAt(x + 0.5, y + 0.5, 2);
        if (inside > slack) sure[pixel] = Math.max(sure[pixel], keys[0]);
        if (sources[pixel] !== firstSource + source) continue;
        held[pixel] = keys[1];
        if (inside < 0) report.borderline++;
        const inverses = polygon.rangeAt(x + 0.5, y + 0.5, 3);
        const depths = keys.map((key) => low + key * (high - low));
        const room = RELATIVE * Math.max(Math.abs(low), Math.abs(high));
        const deep = depth[pixel] >= Math.min(...depths) - room && depth[pixel] <= Math.max(...depths) + room;
        if (deep && 1 / w[pixel] >= inverses[0] && 1 / w[pixel] <= inverses[1]) continue;
        const expected = `${depths[0]} and ${1 / inverses[1]} to ${depths[1]} and ${1 / inverses[0]}`;
        fail(report, `${nameOf(pixel)} has depth ${depth[pixel]} and w ${w[pixel]}; expected from ${expected}`);
      }
    }
  }
  for (let pixel = 0; pixel < width * height; pixel++) {
    const source = sources[pixel];
    if (source !== EMPTY && held[pixel] === -1)
      fail(report, `${nameOf(pixel)} holds triangle ${source}, which does not cover it`);
    else if (sure[pixel] > held[pixel]) {
      fail(
        report,
        `${nameOf(pixel)} ${source === EMPTY ? 'is empty' : `holds triangle ${source}`}, but a triangle hides that`,
      );
    } else if (source === EMPTY && (depth[pixel] !== Infinity || w[pixel] !== Infinity)) {
      fail(report, `${nameOf(pixel)} is empty, but has depth ${depth[pixel]} and w ${w[pixel]}; expected Infinity`);
    }
  }
}
