import { describe, finite, numbers, object, oneOf, positive, whole } from './check.js';
import { bad, ClipspaceError, grouped } from './errors.js';
import { POINT_LIST, type Topology } from './geometry.js';
import { type Box, checkMatrices, type Instances } from './instances.js';
import { checkLensTerms } from './lens.js';
import { LIMITS } from './limits.js';
import { mountLens } from './mount.js';
import type { MountedLens } from './optics.js';
import { checkRegion, type Region } from './region.js';
import type { View } from './types.js';

/** A view that was checked and copied, with its defaults filled in. */
export interface CheckedView {
  /** Its place in the call's array of views. */
  index: number;
  matrix: number[];
  x: number;
  y: number;
  width: number;
  height: number;
  minDepth: number;
  maxDepth: number;
  /** Whether the viewport's y runs down. */
  topLeft: boolean;
  /** Whether clip z starts at −w. */
  openGL: boolean;
  /** Whether greater depth is nearer. */
  reversedDepth: boolean;
  planes: number[][];
  lens: MountedLens | undefined;
  region: Region | undefined;
  instances: Instances | undefined;
  /** Once they are culled: the instances to read, and the geometry's box. */
  copies?: { chosen: Uint32Array; box: Box };
  /** The elements that the view covers, counted through all instances. */
  first: number;
  count: number;
}

const ORIGINS = ['top-left', 'bottom-left'] as const;
const FLAGS = [false, true] as const;
const DEPTH_RANGES = ['zero-to-one', 'minus-one-to-one'] as const;

/**
 * Checks a view of an input that has `total` elements; leave that out where there is no input.
 * `index` is the view's place in an array of views, for messages.
 */
export function checkView(view: View, total = Infinity, topology = POINT_LIST, index?: number): CheckedView {
  try {
    const checked = copyView(view, total, topology, index);
    if (view.lens !== undefined) checked.lens = mountLens(view.lens, checked, checked.matrix, checked.openGL);
    return checked;
  } catch (error) {
    // Renaming on failure spares a thousand good views from building their field names.
    if (index === undefined || !(error instanceof ClipspaceError)) throw error;
    const rename = (text: string): string => text.replace(/^view/, `views[${index}]`);
    throw new ClipspaceError(error.code, rename(error.message), { field: error.field && rename(error.field) });
  }
}

/** Checks a view without working out what its lens shows, which a bundle of the camera functions is then spared. */
export function checkViewTerms(view: View): void {
  copyView(view, Infinity, POINT_LIST, undefined);
  if (view.lens !== undefined) checkLensTerms(view.lens, 'view.lens');
}

function copyView(view: View, elements: number, topology: Topology, index: number | undefined): CheckedView {
  const { matrix, viewport, depthRange, reversedDepth, clipPlanes, range, lens, region } = object(view, 'view');
  const { width, height, x = 0, y = 0, minDepth = 0, maxDepth = 1, origin } = object(viewport, 'view.viewport');
  const matrices = view.instances === undefined ? undefined : checkMatrices(view.instances, 'view.instances');
  const copies = matrices ? matrices.length / 16 : 1;
  const total = elements === Infinity ? elements : copies * elements;
  let first = 0;
  let count = total;
  if (range !== undefined) {
    first = whole(object(range, 'view.range').first, 'view.range.first');
    count = whole(range.count, 'view.range.count');
    if (first + count > total) {
      throw bad('view.range', `ends at ${grouped(first + count)}, but there are ${grouped(total)} ${topology.noun}`);
    }
  }
  if (lens !== undefined && topology.corners > 2) {
    throw bad('view.lens', `bends straight edges, so ${topology.noun} cannot be clipped under it; leave it out`);
  }
  if (region !== undefined && topology.corners > 1) {
    throw bad('view.region', `selects points, and cannot cut ${topology.noun}; leave it out`);
  }
  const ranged = range !== undefined && elements > 0;
  return {
    index: index ?? 0,
    instances: matrices && {
      matrices,
      count: copies,
      elements,
      first: ranged ? Math.floor(first / elements) : 0,
      end: ranged ? (count > 0 ? Math.ceil((first + count) / elements) : Math.floor(first / elements)) : copies,
      field: `${index === undefined ? 'view' : `views[${index}]`}.instances`,
    },
    matrix: numbers(matrix, 'view.matrix', '16, column-major', 16),
    x: finite(x, 'view.viewport.x'),
    y: finite(y, 'view.viewport.y'),
    width: positive(width, 'view.viewport.width'),
    height: positive(height, 'view.viewport.height'),
    minDepth: finite(minDepth, 'view.viewport.minDepth'),
    maxDepth: finite(maxDepth, 'view.viewport.maxDepth'),
    topLeft: oneOf(origin, 'view.viewport.origin', ORIGINS) === 'top-left',
    openGL: oneOf(depthRange, 'view.depthRange', DEPTH_RANGES) === 'minus-one-to-one',
    reversedDepth: oneOf(reversedDepth, 'view.reversedDepth', FLAGS),
    planes: clipPlanes === undefined ? [] : copyPlanes(clipPlanes),
    lens: undefined,
    region: region === undefined ? undefined : checkRegion(region, 'view.region'),
    first,
    count,
  };
}

function copyPlanes(planes: ArrayLike<number>[]): number[][] {
  if (!Array.isArray(planes)) throw bad('view.clipPlanes', `is ${describe(planes)}; expected an array of planes`);
  if (planes.length > LIMITS.clipPlanes) {
    throw bad('view.clipPlanes', `has ${planes.length} planes; expected at most ${LIMITS.clipPlanes}`);
  }
  return Array.from(planes, (plane, i) => numbers(plane, `view.clipPlanes[${i}]`, '4: a, b, c, d', 4));
}
