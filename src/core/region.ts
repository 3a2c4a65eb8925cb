// A view's polygon: its check, the even-odd rule in float64, and the table in which kernels look a point up.
import { atMost, describe, numbers } from './check.js';
import { bad, grouped } from './errors.js';
import { EdgeSlot, RegionSlot } from './layout.js';
import { LIMITS } from './limits.js';

export interface Region {
  /** x and y of each corner, in the viewport's pixels. */
  corners: number[];
  /** Least x and y, then greatest. Nothing outside it is in the region. */
  box: number[];
}

/** What a region needs of its view. */
interface Framed {
  x: number;
  y: number;
  width: number;
  height: number;
  topLeft: boolean;
  region: Region | undefined;
}

/** Past this, float64 no longer places an edge to a small part of a pixel. */
export const FARTHEST_CORNER = 1e9;
/** Pixels by which rounding may carry a point into a region's box. */
const SLACK = 1 / 32;

export function checkRegion(value: ArrayLike<number>, field: string): Region {
  const length = value?.length;
  if (typeof length === 'number') atMost(length / 2, LIMITS.regionCorners, field, `the number of corners in ${field}`);
  const expected = 'x and y of at least 3 corners';
  const corners = numbers(value, field, expected, 6, Infinity);
  if (length % 2 !== 0) throw bad(field, `has ${grouped(length)} numbers; expected ${expected}`);
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [i, at] of corners.entries()) {
    if (Math.abs(at) > FARTHEST_CORNER) {
      throw bad(`${field}[${i}]`, `is ${describe(at)}; expected pixels within ±${grouped(FARTHEST_CORNER)}`);
    }
    box[i % 2] = Math.min(box[i % 2], at);
    box[2 + (i % 2)] = Math.max(box[2 + (i % 2)], at);
  }
  return { corners, box };
}

/** Like a pixel, a region owns its edges towards lesser x and y, so regions that share an edge share no point. */
export function inRegion(region: Region, x: number, y: number): boolean {
  const { box } = region;
  return x >= box[0] && y >= box[1] && x < box[2] && y < box[3] && windsOddly(region, x, y);
}

/** Of the outline alone. A pick narrows the box further. */
export function windsOddly({ corners }: Region, x: number, y: number): boolean {
  let inside = false;
  for (let to = 0, from = corners.length - 2; to < corners.length; from = to, to += 2) {
    const low = corners[from + 1] < corners[to + 1] ? from : to;
    const high = from + to - low;
    if (y < corners[low + 1] || y >= corners[high + 1]) continue;
    const share = (y - corners[low + 1]) / (corners[high + 1] - corners[low + 1]);
    if (x < corners[low] + share * (corners[high] - corners[low])) inside = !inside;
  }
  return inside;
}

/** The scales of x and y, then their offsets, from NDC to the viewport. */
export function toPixels({ x, y, width, height, topLeft }: Framed): number[] {
  return [width / 2, topLeft ? -height / 2 : height / 2, x + width / 2, y + height / 2];
}

/** The part of NDC that holds all that the view shows: least x and y, then greatest. */
export function windowOf(view: Framed): number[] {
  const window = [-1, -1, 1, 1];
  if (!view.region) return window;
  const map = toPixels(view);
  for (let axis = 0; axis < 2; axis++) {
    const ends = [view.region.box[axis] - SLACK, view.region.box[axis + 2] + SLACK];
    const [a, b] = ends.map((at) => (at - map[axis + 2]) / map[axis]);
    window[axis] = Math.max(-1, Math.min(a, b));
    window[axis + 2] = Math.min(1, Math.max(a, b));
  }
  return window;
}

const MOST_BANDS = 512;
const MOST_GROUPS = 1536;
/** The largest table. One band always fits. */
export const REGION_WORDS: number = 4 * (RegionSlot.starts + MOST_BANDS / 4 + 1 + EdgeSlot.end * MOST_GROUPS);

/** The numbers of each edge that is not level in float32, in the order of `EdgeSlot`. */
function edgesOf({ corners }: Region): number[][] {
  const edges: number[][] = [];
  for (let to = 0, from = corners.length - 2; to < corners.length; from = to, to += 2) {
    const low = corners[from + 1] < corners[to + 1] ? from : to;
    const [x0, y0, x1, y1] = [corners[low], corners[low + 1], corners[from + to - low], corners[from + to - low + 1]];
    if (Math.fround(y0) === Math.fround(y1)) continue;
    const slope = y1 - y0 > 1e-15 ? (x1 - x0) / (y1 - y0) : 0;
    edges.push([Math.fround(y0), Math.fround(y1), slope, x0 - slope * y0, Math.min(x0, x1), Math.max(x0, x1)]);
  }
  return edges;
}

/** The edges of each band, or undefined if they would not fit the table. */
function sortIntoBands(edges: number[][], top: number, density: number, count: number): number[][][] | undefined {
  // The margin is for the kernels' rounding.
  const bandOf = (y: number, margin: number): number =>
    Math.max(0, Math.min(count - 1, Math.floor((y - top) * density + margin)));
  const bands = Array.from({ length: count }, (): number[][] => []);
  let groups = 0;
  for (const edge of edges) {
    for (let band = bandOf(edge[EdgeSlot.low], -0.01), last = bandOf(edge[EdgeSlot.high], 0.01); band <= last; band++) {
      if (bands[band].push(edge) % 4 === 1 && ++groups > MOST_GROUPS) return undefined;
    }
  }
  return bands;
}

function buildTable(view: Framed, region: Region): Uint32Array<ArrayBuffer> {
  const edges = edgesOf(region);
  // What lies above or below the viewport shares the first and the last band.
  const top = Math.fround(Math.max(region.box[1], view.y));
  const height = Math.max(1, Math.min(region.box[3], view.y + view.height) - top);
  let count = Math.max(1, Math.min(MOST_BANDS, edges.length <= 4 ? 1 : 2 * edges.length));
  let bands = sortIntoBands(edges, top, count / height, count);
  while (!bands) {
    count = Math.ceil(count / 2);
    bands = sortIntoBands(edges, top, count / height, count);
  }
  let slot = RegionSlot.starts + Math.ceil((count + 1) / 4);
  const groups = bands.reduce((sum, band) => sum + Math.ceil(band.length / 4), 0);
  const words = new Uint32Array(4 * (slot + EdgeSlot.end * groups));
  const floats = new Float32Array(words.buffer);
  floats.set([...region.box, ...toPixels(view), ...windowOf(view), top, count / height, count - 1]);
  for (const [i, band] of bands.entries()) {
    words[4 * RegionSlot.starts + i] = slot;
    band.forEach((edge, k) => {
      const at = 4 * (slot + EdgeSlot.end * (k >> 2)) + (k & 3);
      for (let field = 0; field < EdgeSlot.end; field++) floats[at + 4 * field] = edge[field];
    });
    slot += EdgeSlot.end * Math.ceil(band.length / 4);
  }
  words[4 * RegionSlot.starts + count] = slot;
  return words;
}

const tables = /* @__PURE__ */ new WeakMap<Region, Uint32Array<ArrayBuffer>>();

/** The table of the view's region, if it has one. It is the same array each time. */
export function regionTable(view: Framed): Uint32Array<ArrayBuffer> | undefined {
  const { region } = view;
  if (region && !tables.has(region)) tables.set(region, buildTable(view, region));
  return region && tables.get(region);
}
