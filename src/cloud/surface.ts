// A mesh as a view sees it. Drawing it names the triangles near each ray; the ray then meets those in float64.
import { clipRows, type Plane } from '../camera/planes.js';
import { cross } from '../camera/vec3.js';
import { depthScale, nearIsHigh } from '../core/depth.js';
import { EMPTY, imageSize } from '../core/image.js';
import type { DepthImage } from '../core/types.js';
import { type CheckedView, checkView } from '../core/view.js';
import type { FileGeometry } from '../io/index.js';
import { type Facets, facetsOf, raysOf } from './facets.js';
import type { Stage } from './nearest.js';

export type Mesh = FileGeometry & { indices: Uint32Array };

/** Whether a position is out of sight. */
export type Hides = (x: number, y: number, z: number) => boolean;

/** How far behind a triangle's plane a position may lie and still show: a distance plus so many pixels' width. */
export interface Allowance {
  distance: number;
  pixels: number;
}

/** Views of up to this many pixels are sampled 2 × 2 times in each. */
const FINE_PIXELS = 2 ** 22;
/** A ray this near to an edge, as a share of the triangle, meets the triangles on both sides. */
const ON_EDGE = 1e-9;

export function densityOf({ view }: Stage): number {
  const [width, height] = imageSize(view.viewport);
  return width * height <= FINE_PIXELS ? 2 : 1;
}

function valueAt(plane: Plane, x: number, y: number, z: number): number {
  return plane[0] * x + plane[1] * y + plane[2] * z + plane[3];
}

/** Draws a mesh, with `density` samples along each pixel's side. */
export async function drawSurface({ engine, view, signal }: Stage, mesh: Mesh, density: number): Promise<Surface> {
  const facets = facetsOf(view, density);
  const images: Sources[] = [];
  for (const facet of facets.views) {
    const { width, height, sources } = await engine.rasterizeTriangles(mesh, facet, { signal });
    images.push({ width, height, sources });
  }
  return new Surface(mesh, checkView(view), density, facets, images);
}

type Sources = Pick<DepthImage, 'width' | 'height' | 'sources'>;

export class Surface {
  /** Where the last ray met a triangle's plane, as a blend of its corners. */
  readonly weights: Float64Array = new Float64Array(3);
  /** That place as a multiple of the ray. */
  private reach = 0;
  private readonly ray = new Float64Array(3);
  /** The triangles at the four pixel centres around the last ray. */
  private readonly around = new Uint32Array(4);
  /** The vertices in ray space. */
  private readonly corners: Float64Array;
  private readonly plane = new Float64Array(3);

  constructor(
    readonly mesh: Mesh,
    readonly view: CheckedView,
    readonly density: number,
    readonly facets: Facets,
    private readonly images: Sources[],
  ) {
    const { positions: p } = mesh;
    this.corners = new Float64Array(p.length);
    for (let at = 0; at < p.length; at += 3) {
      for (let k = 0; k < 3; k++) this.corners[at + k] = valueAt(facets.rows[k], p[at], p[at + 1], p[at + 2]);
    }
  }

  /** Calls `visit` for every `step`th sample that shows a triangle, counted from the top left, with `weights` set. */
  scan(visit: (column: number, row: number, triangle: number) => void, step = 1): void {
    const { view, density, ray, weights } = this;
    const [columns, rows] = imageSize(view).map((side) => density * side);
    const rayAt = raysOf(view);
    const [{ width, height, sources }] = this.images;
    for (let row = 0; row < rows; row += step) {
      for (let column = 0; column < columns; column += step) {
        let triangle = column < width && row < height ? sources[row * width + column] : EMPTY;
        if (triangle === EMPTY && !view.lens) continue;
        rayAt((column + 0.5) / density, (row + 0.5) / density, ray);
        if (view.lens) triangle = this.nearest();
        if (triangle === EMPTY) continue;
        if (!this.meet(triangle)) {
          // The rasteriser's edges are rounded, so a ray may pass just outside.
          for (let k = 0; k < 3; k++) weights[k] = weights[k] > 0 ? Math.min(weights[k], 1e9) : 1e-30;
          const sum = weights[0] + weights[1] + weights[2];
          for (let k = 0; k < 3; k++) weights[k] /= sum;
        }
        visit(column, row, triangle);
      }
    }
  }

  /** A value of the vertices, blended by `weights`. A vertex has `width` of them. */
  blend(triangle: number, values: ArrayLike<number>, width: number, which: number): number {
    const { weights } = this;
    const { indices } = this.mesh;
    return (
      weights[0] * values[width * indices[3 * triangle] + which] +
      weights[1] * values[width * indices[3 * triangle + 1] + which] +
      weights[2] * values[width * indices[3 * triangle + 2] + which]
    );
  }

  /** A triangle's unit normal, until the next call. */
  normal(triangle: number): Float64Array {
    const { plane } = this;
    const { positions: p, indices } = this.mesh;
    const a = 3 * indices[3 * triangle];
    const b = 3 * indices[3 * triangle + 1];
    const c = 3 * indices[3 * triangle + 2];
    for (let k = 0; k < 3; k++) {
      const i = (k + 1) % 3;
      const j = (k + 2) % 3;
      plane[k] = (p[b + i] - p[a + i]) * (p[c + j] - p[a + j]) - (p[b + j] - p[a + j]) * (p[c + i] - p[a + i]);
    }
    const length = Math.sqrt(plane[0] ** 2 + plane[1] ** 2 + plane[2] ** 2);
    for (let k = 0; k < 3; k++) plane[k] /= length;
    return plane;
  }

  /**
   * A position is hidden by a triangle that its ray goes through. Triangles smaller than a pixel may all be missed, so
   * it is also hidden if it lies well behind those at all four pixel centres around it.
   */
  hider(allowance: Allowance): Hides {
    const { view, ray, around, facets } = this;
    const { positions, indices } = this.mesh;
    const [right, down, ahead] = facets.rows;
    const { parallel, away, perUnit } = depthScale(view);
    const rows = clipRows(view);
    const recession = nearIsHigh(view) ? rows.far : rows.z;
    const slope = parallel ? down : cross(down, ahead).map((value) => value / perUnit);
    const perPixel = view.lens
      ? 1 / (perUnit * view.lens.fy)
      : 2 / (view.height * Math.hypot(slope[0], slope[1], slope[2]));
    return (x, y, z) => {
      ray[0] = valueAt(right, x, y, z);
      ray[1] = valueAt(down, x, y, z);
      ray[2] = valueAt(ahead, x, y, z);
      if (!this.lookUp()) return false;
      const pixel = perPixel * (view.lens ? Math.sqrt(ray[0] ** 2 + ray[1] ** 2 + ray[2] ** 2) : ray[2]);
      const allowed = allowance.distance + allowance.pixels * pixel;
      let before = 0;
      for (let i = 0; i < 4; i++) {
        const triangle = around[i];
        if (triangle === EMPTY) continue;
        const through = this.meet(triangle);
        const lead = parallel
          ? recession[0] * (x - this.blend(triangle, positions, 3, 0)) +
            recession[1] * (y - this.blend(triangle, positions, 3, 1)) +
            recession[2] * (z - this.blend(triangle, positions, 3, 2))
          : away * (1 - this.reach);
        if (!(lead > 0 && this.reach > 0)) continue;
        const n = this.normal(triangle);
        const a = 3 * indices[3 * triangle];
        const gap = Math.abs(n[0] * (x - positions[a]) + n[1] * (y - positions[a + 1]) + n[2] * (z - positions[a + 2]));
        if (through && gap > allowed) return true;
        if (gap > allowed + pixel) before++;
      }
      return before === 4;
    };
  }

  /** Fills `around`, and tells whether it holds any triangle. */
  private lookUp(): boolean {
    const { ray, images, around } = this;
    let axis = 2;
    if (images.length > 1) for (let k = 0; k < 2; k++) if (Math.abs(ray[k]) > Math.abs(ray[axis])) axis = k;
    const image = images[2 - axis + (ray[axis] < 0 ? 3 : 0)];
    if (!image) return false;
    const scale = 0.5 / (Math.abs(ray[axis]) * this.facets.extent);
    const u = 0.5 + scale * ray[(axis + 1) % 3];
    const v = 0.5 + scale * ray[(axis + 2) % 3];
    if (!(Math.abs(u - 0.5) < 0.501 && Math.abs(v - 0.5) < 0.501)) return false;
    const { width, height, sources } = image;
    const left = Math.floor(u * (this.view.lens ? width : this.view.width * this.density) - 0.5);
    const top = Math.floor(v * (this.view.lens ? height : this.view.height * this.density) - 0.5);
    for (let i = 0; i < 4; i++) {
      const column = Math.max(0, Math.min(left + (i & 1), width - 1));
      around[i] = sources[Math.max(0, Math.min(top + (i >> 1), height - 1)) * width + column];
    }
    return (around[0] & around[1] & around[2] & around[3]) !== -1;
  }

  /** Under a lens: the triangle that the ray sees. */
  private nearest(): number {
    if (!this.lookUp()) return EMPTY;
    const { around, ray } = this;
    let best = EMPTY;
    let least = Infinity;
    for (let i = 0; i < 4; i++) {
      if (around[i] === EMPTY || (i > 0 && around[i] === around[i - 1])) continue;
      if (!this.meet(around[i]) || this.reach >= least) continue;
      best = around[i];
      least = this.reach;
    }
    if (best === EMPTY && !around.includes(EMPTY)) {
      best = around[0];
      const at = 3 * this.mesh.indices[3 * best];
      least = Math.sqrt(this.corners[at] ** 2 + this.corners[at + 1] ** 2 + this.corners[at + 2] ** 2);
    }
    return least * (this.view.lens?.radial ? 1 : ray[2]) > this.facets.far ? EMPTY : best;
  }

  /** Meets the ray with a triangle's plane, and tells whether that is inside it. */
  private meet(triangle: number): boolean {
    const { corners: p, ray, weights } = this;
    const { indices } = this.mesh;
    let sum = 0;
    let volume = 0;
    for (let k = 0; k < 3; k++) {
      const b = 3 * indices[3 * triangle + ((k + 1) % 3)];
      const c = 3 * indices[3 * triangle + ((k + 2) % 3)];
      const x = p[b + 1] * p[c + 2] - p[b + 2] * p[c + 1];
      const y = p[b + 2] * p[c] - p[b] * p[c + 2];
      const z = p[b] * p[c + 1] - p[b + 1] * p[c];
      weights[k] = ray[0] * x + ray[1] * y + ray[2] * z;
      sum += weights[k];
      volume += p[3 * indices[3 * triangle + k] + 2] * z;
    }
    for (let k = 0; k < 3; k++) weights[k] /= sum;
    this.reach = volume / sum;
    return this.reach > 0 && Math.min(weights[0], weights[1], weights[2]) >= -ON_EDGE;
  }
}
