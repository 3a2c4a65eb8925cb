import type { Job } from '../core/backend.js';
import { Outcode } from '../core/outcode.js';
import type { Output } from '../core/output.js';
import type { Cull } from '../core/types.js';
import type { CheckedView } from '../core/view.js';
import { addRow, type Copy, forEachElement } from './elements.js';
import { screenRow } from './project.js';
import { planeDistance, type Vec4, type Vertex } from './vertex.js';

/** A vertex of a primitive being cut. Every number here is linear along an edge. */
export interface Corner {
  clip: number[];
  /** To each plane, in the order of cutting; negative is outside. */
  distances: number[];
  weights: number[];
}

function cornersOf(view: CheckedView, vertices: Vertex[]): Corner[] {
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

export function clip(job: Job<Copy>, cull: Cull, output: Output): Promise<void> {
  return forEachElement(job, ({ view, viewIndex, source, vertices }) => {
    const outcodes = vertices.map(({ outcode }) => outcode);
    if (outcodes.includes(Outcode.notFinite) || outcodes.reduce((a, b) => a & b) !== 0) return;
    if (cull !== 'none') {
      const side = facing(vertices[0].clip, vertices[1].clip, vertices[2].clip);
      if (cull === 'back' ? side <= 0 : side >= 0) return;
    }
    const kept = clipCorners(cornersOf(view, vertices));
    // A fan around the first corner; a segment is a fan of one.
    for (let last = vertices.length - 1; last < kept.length; last++) {
      const piece = vertices.length === 2 ? kept : [kept[0], kept[last - 1], kept[last]];
      const screen = piece.flatMap(({ clip: [x, y, z, w] }) => screenRow(view, [x / w, y / w, z / w], w));
      const weights = piece.flatMap((corner) => corner.weights);
      addRow(job, output, viewIndex, screen, [source], weights);
    }
  });
}
