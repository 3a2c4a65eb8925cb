// The specification of clipping a segment or a triangle, in homogeneous space.
import type { Job } from '../core/backend.js';
import { KEPT_FACING } from '../core/layout.js';
import { Outcode } from '../core/outcode.js';
import type { Output } from '../core/output.js';
import type { Cull } from '../core/types.js';
import type { CheckedView } from '../core/view.js';
import { addRow, type Copy, type Element } from './elements.js';
import { planeDistance, screenRow, type Vec4, type Vertex } from './vertex.js';

/** A vertex of a primitive being cut. Every number here is linear along an edge. */
export interface Corner {
  clip: number[];
  /** To each plane, in the order of cutting; negative is outside. */
  distances: number[];
  weights: number[];
}

export function cornersOf(view: CheckedView, vertices: Vertex[]): Corner[] {
  return vertices.map(({ position, clip }, corner) => {
    const [x, y, z, w] = clip;
    const extra = view.planes.map((plane) => planeDistance(plane, position));
    return {
      clip,
      distances: [view.openGL ? w + z : z, w - z, w + x, w - x, w + y, w - y, ...extra],
      weights: vertices.map((_, other) => (other === corner ? 1 : 0)),
    };
  });
}

/** Always from the inside to the outside, so that primitives that share an edge get the same bits. */
function cut(inside: Corner, outside: Corner, plane: number): Corner {
  const t = inside.distances[plane] / (inside.distances[plane] - outside.distances[plane]);
  const blend = (from: number[], to: number[]): number[] => from.map((value, i) => value + t * (to[i] - value));
  return {
    clip: blend(inside.clip, outside.clip),
    distances: blend(inside.distances, outside.distances),
    weights: blend(inside.weights, outside.weights),
  };
}

/** What is left of a segment: two corners, or none. */
function clipSegment(corners: Corner[]): Corner[] {
  let [a, b] = corners;
  for (let plane = 0; plane < a.distances.length; plane++) {
    if (a.distances[plane] < 0 && b.distances[plane] < 0) return [];
    if (a.distances[plane] < 0) a = cut(b, a, plane);
    else if (b.distances[plane] < 0) b = cut(a, b, plane);
  }
  // Only the eye itself is inside every plane with w = 0. A segment that reaches it is seen as a point.
  const seen = [a, b].filter(({ clip }) => clip[3] > 0);
  return seen.length === 1 ? [seen[0], seen[0]] : seen;
}

/** Sutherland-Hodgman: what is left of a triangle, as a convex polygon or as no corners. */
function clipPolygon(corners: Corner[]): Corner[] {
  let polygon = corners;
  for (let plane = 0; plane < corners[0].distances.length; plane++) {
    polygon = polygon.flatMap((a, i, all) => {
      const b = all[(i + 1) % all.length];
      const [from, to] = [a.distances[plane], b.distances[plane]];
      if (from < 0) return to > 0 ? [cut(b, a, plane)] : [];
      return from > 0 && to < 0 ? [a, cut(a, b, plane)] : [a];
    });
  }
  polygon = polygon.filter(({ clip }) => clip[3] > 0);
  return polygon.length < 3 ? [] : polygon;
}

export function clipCorners(corners: Corner[]): Corner[] {
  return corners.length === 2 ? clipSegment(corners) : clipPolygon(corners);
}

/**
 * Positive when a triangle is counter-clockwise as seen. This determinant of x, y and w needs no divide,
 * so it also holds for a triangle that crosses the eye's plane.
 */
export function facing(a: Vec4, b: Vec4, c: Vec4): number {
  const [bx, by, , bw] = b.map((value, i) => value - a[i]);
  const [cx, cy, , cw] = c.map((value, i) => value - a[i]);
  return a[0] * (by * cw - bw * cy) + a[1] * (bw * cx - bx * cw) + a[3] * (bx * cy - by * cx);
}

/** Whether outcodes alone show that nothing of a primitive is left. */
export function isRejected(vertices: Vertex[]): boolean {
  const outcodes = vertices.map(({ outcode }) => outcode);
  return outcodes.includes(Outcode.notFinite) || outcodes.reduce((a, b) => a & b) !== 0;
}

export function isCulled([a, b, c]: Vertex[], cull: Cull): boolean {
  return cull !== 'none' && KEPT_FACING[cull] * facing(a.clip, b.clip, c.clip) <= 0;
}

/** Appends a segment or a triangle that is left of an element. */
export function addPiece(job: Job<Copy>, output: Output, { view, viewIndex, source }: Element, piece: Corner[]): void {
  const screen = piece.flatMap(({ clip: [x, y, z, w] }) => screenRow(view, [x / w, y / w, z / w], w));
  const weights = piece.flatMap((corner) => corner.weights);
  addRow(job, output, viewIndex, screen, [source], weights);
}
