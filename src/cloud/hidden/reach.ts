// How much of a surface each point stands for: the distance to its 16th nearest neighbour, with guards for rough scans.
import type { Hiders } from './hiders.js';
import { Neighbours } from './neighbours.js';

/** Eight do not span a lidar's beams, and 32 close real gaps. */
const NEIGHBOURS = 16;
/** While they lie on a line, as along one beam, their count doubles up to this. */
const MOST_NEIGHBOURS = 64;
/** They lie on a line if their variance across it is under about this share of that along it. */
const LINE = 0.03;
/** They fill a volume, as dust does, if their covariance's determinant is over this share of a ball's. */
const VOLUME = 0.4;
/** The reach of those that do, in pixels. */
const DUST_REACH = 4;
/** No reach is over this many times the neighbours' median, which keeps a speck near a surface small. */
const OVER_MEDIAN = 1.5;
/** Points within this share of a reach take it as theirs, and need no search. Their own differs by no more than that. */
const SHARED = 0.6;

type Shape = 'line' | 'surface' | 'volume';

/** By the invariants of the covariance, which need no eigenvalues. */
function shapeOf(places: Float32Array, point: number, found: Uint32Array, count: number): Shape {
  let sx = 0;
  let sy = 0;
  let sz = 0;
  let xx = 0;
  let yy = 0;
  let zz = 0;
  let xy = 0;
  let xz = 0;
  let yz = 0;
  for (let i = 0; i < count; i++) {
    const x = places[3 * found[i]] - places[3 * point];
    const y = places[3 * found[i] + 1] - places[3 * point + 1];
    const z = places[3 * found[i] + 2] - places[3 * point + 2];
    sx += x;
    sy += y;
    sz += z;
    xx += x * x;
    yy += y * y;
    zz += z * z;
    xy += x * y;
    xz += x * z;
    yz += y * z;
  }
  const share = 1 / (count + 1);
  xx -= sx * sx * share;
  yy -= sy * sy * share;
  zz -= sz * sz * share;
  xy -= sx * sy * share;
  xz -= sx * sz * share;
  yz -= sy * sz * share;
  const trace = xx + yy + zz;
  if (xx * yy + xx * zz + yy * zz - xy * xy - xz * xz - yz * yz < LINE * trace * trace) return 'line';
  const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  return 27 * determinant > VOLUME * trace * trace * trace ? 'volume' : 'surface';
}

/** Of the reaches of the `NEIGHBOURS` points that `lists` holds from `first` on. */
function median(reaches: Float32Array, lists: Uint32Array, first: number, sorted: Float32Array): number {
  for (let i = 0; i < NEIGHBOURS; i++) {
    const reach = reaches[lists[first + i]];
    let at = i;
    for (; at > 0 && sorted[at - 1] > reach; at--) sorted[at] = sorted[at - 1];
    sorted[at] = reach;
  }
  return sorted[NEIGHBOURS / 2];
}

/** In pixels; 0 for a point with too few neighbours within `radius`. It reorders the hiders. */
export function reachesOf({ places, count }: Hiders, radius: number): Float32Array {
  const tree = new Neighbours(places, MOST_NEIGHBOURS);
  const { found, squares } = tree;
  const reaches = new Float32Array(count);
  // The search that gave each point its reach, counted from 1; and each search's nearest neighbours.
  const searchOf = new Uint32Array(count);
  const lists = new Uint32Array(NEIGHBOURS * count);
  let searches = 0;
  for (let point = 0; point < count; point++) {
    if (searchOf[point]) continue;
    let near = tree.search(point, NEIGHBOURS, radius);
    if (near < NEIGHBOURS) continue;
    let shape = shapeOf(places, point, found, near);
    for (let wanted = NEIGHBOURS; shape === 'line' && near === wanted && wanted < MOST_NEIGHBOURS; ) {
      wanted *= 2;
      near = tree.search(point, wanted, radius);
      shape = shapeOf(places, point, found, near);
    }
    for (let i = 0; i < NEIGHBOURS; i++) lists[NEIGHBOURS * searches + i] = found[i];
    const span = Math.sqrt(squares[near - 1]);
    const reach = shape === 'volume' ? Math.min(span, DUST_REACH) : span;
    searchOf[point] = ++searches;
    reaches[point] = reach;
    for (let i = 0, within = SHARED * SHARED * squares[NEIGHBOURS - 1]; squares[i] < within; i++) {
      if (searchOf[found[i]]) continue;
      searchOf[found[i]] = searches;
      reaches[found[i]] = reach;
    }
  }
  const most = new Float32Array(searches + 1);
  const sorted = new Float32Array(NEIGHBOURS);
  for (let i = 0; i < searches; i++) most[i + 1] = OVER_MEDIAN * median(reaches, lists, NEIGHBOURS * i, sorted);
  for (let point = 0; point < count; point++) reaches[point] = Math.min(reaches[point], most[searchOf[point]]);
  return reaches;
}
