// How much of a surface each point stands for: its span, the distance to its 16th nearest neighbour. Dust has none.
import type { Hiders } from './hiders.js';
import { Neighbours } from './neighbours.js';

/** Eight do not span a lidar's beams, and 32 close real gaps. */
export const NEIGHBOURS = 16;
/** While they lie on a line, as along one beam, their count doubles up to this. */
const MOST_NEIGHBOURS = 64;
/** They lie on a line if their `breadth` is under this. */
const LINE = 0.09;
/** Points within this share of a span take its search as theirs, since their own span differs by no more than that. */
const SHARED = 0.6;
/** A point is dust if its `volume`, or its neighbours' mean, is over these, and its span is over so many cells. */
const DUST = { own: 0.4, mean: 0.25, cells: 6 };
/** It is a speck beside a surface if more than `count` neighbours have their own `nth` this many `times` nearer. */
const SPECK = { count: 3, nth: 4, times: 1.8 };
/** A square's side in spans: at most `full`, and `oblique` times `facing` where a surface is foreshortened. */
const SIDE = { full: 1.1, oblique: 3 };
/** A surface is this many pixels thick, which absorbs noise. Along a slanting ray that is more, up to five times. */
const THICKNESS = 7;
const LEAST_FACING = 0.2;

interface Shape {
  /** 0 on a line, and 1 in a ball. */
  breadth: number;
  /** 0 on a plane, and 1 in a ball. */
  volume: number;
  /** The cosine of the angle between their plane's normal and the view. */
  facing: number;
}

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
  const share = 1 / count;
  xx -= sx * sx * share;
  yy -= sy * sy * share;
  zz -= sz * sz * share;
  xy -= sx * sy * share;
  xz -= sx * sz * share;
  yz -= sy * sz * share;
  const trace = xx + yy + zz;
  const onScreen = xx * yy - xy * xy;
  const minors = onScreen + xx * zz - xz * xz + yy * zz - yz * yz;
  const determinant = zz * onScreen - xx * yz * yz - yy * xz * xz + 2 * xy * xz * yz;
  return {
    breadth: (3 * minors) / (trace * trace),
    volume: (27 * determinant) / (trace * trace * trace),
    facing: Math.sqrt(onScreen / minors) || 0,
  };
}

/** In pixels, for each hider. */
export interface Reaches {
  /** The side of the squares that it hides; 0 if it is part of no surface. */
  sides: Float32Array;
  /** How far behind it they lie. */
  thicknesses: Float32Array;
}

/** Neighbours are sought within `radius`. It reorders the hiders. */
export function reachesOf({ places, count, cell }: Hiders, radius: number): Reaches {
  const tree = new Neighbours(places, MOST_NEIGHBOURS);
  const { found, squares } = tree;
  // The search that stands for each point, counted from 1, and what each search found.
  const searchOf = new Uint32Array(count);
  const lists = new Uint32Array(NEIGHBOURS * (count + 1));
  const [spans, volumes, facings, gaps] = [0, 1, 2, 3].map(() => new Float32Array(count + 1));
  let searches = 0;
  for (let point = 0; point < count; point++) {
    if (searchOf[point]) continue;
    let near = tree.search(point, NEIGHBOURS, radius);
    if (near < NEIGHBOURS) continue;
    let shape = shapeOf(places, point, found, near);
    for (let wanted = NEIGHBOURS; shape.breadth < LINE && near === wanted && wanted < MOST_NEIGHBOURS; ) {
      wanted *= 2;
      near = tree.search(point, wanted, radius);
      shape = shapeOf(places, point, found, near);
    }
    searchOf[point] = ++searches;
    spans[searches] = Math.sqrt(squares[near - 1]);
    gaps[searches] = Math.sqrt(squares[SPECK.nth - 1]);
    volumes[searches] = shape.volume;
    facings[searches] = shape.facing;
    for (let i = 0; i < NEIGHBOURS; i++) lists[NEIGHBOURS * searches + i] = found[i];
    for (let i = 0, within = SHARED * SHARED * squares[NEIGHBOURS - 1]; squares[i] < within; i++) {
      searchOf[found[i]] ||= searches;
    }
  }
  for (let at = NEIGHBOURS; at < NEIGHBOURS * (searches + 1); at++) lists[at] = searchOf[lists[at]];
  // A point with too few neighbours counts as dust.
  volumes[0] = 1;
  gaps[0] = radius;

  const [sides, thicknesses] = [0, 1].map(() => new Float32Array(searches + 1));
  for (let search = 1; search <= searches; search++) {
    const span = spans[search];
    let volume = 0;
    let denser = 0;
    for (let at = NEIGHBOURS * search; at < NEIGHBOURS * (search + 1); at++) {
      volume += volumes[lists[at]];
      denser += Number(SPECK.times * gaps[lists[at]] < gaps[search]);
    }
    const dust = (volume > DUST.mean * NEIGHBOURS || volumes[search] > DUST.own) && span > DUST.cells * cell;
    if (dust || denser > SPECK.count) continue;
    sides[search] = Math.max(1, span * Math.min(SIDE.full, SIDE.oblique * facings[search]));
    thicknesses[search] = Math.max(span, THICKNESS / Math.max(facings[search], LEAST_FACING));
  }
  return { sides: spread(sides, searchOf), thicknesses: spread(thicknesses, searchOf) };
}

function spread(values: Float32Array, searchOf: Uint32Array): Float32Array {
  const all = new Float32Array(searchOf.length);
  for (let point = 0; point < all.length; point++) all[point] = values[searchOf[point]];
  return all;
}
