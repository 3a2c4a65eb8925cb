import { describe, object, oneOf } from '../../core/check.js';
import { bad, grouped, invalid } from '../../core/errors.js';
import { checkGeometry, checkIndices, elementCount } from '../../core/geometry.js';
import { imageSize } from '../../core/image.js';
import {
  checkSettings,
  type Description,
  OPERATION_NAMES,
  OPERATIONS,
  OPTION_NAMES,
  type OperationName,
  topologyOf,
} from '../../core/operations.js';
import { repeat } from '../../core/repeat.js';
import type {
  Culled,
  DepthImage,
  Geometry,
  LineOptions,
  Points,
  Primitives,
  RasterOptions,
  Space,
  Transformed,
  TriangleOptions,
  UploadOptions,
  View,
} from '../../core/types.js';
import { type CheckedView, checkView } from '../../core/view.js';
import { compareCurves } from './curves.js';
import { ErrorBound, uploadError } from './error-bound.js';
import { compareImage } from './image.js';
import { compareCulled, instanceError } from './instances.js';
import { comparePrimitives } from './primitives.js';
import { type Comparison, compareShape, emptyComparison, fail } from './report.js';
import { compareTriangleImage } from './triangle-image.js';
import { comparePoints, compareTransformed, type Trial } from './vertices.js';

export type { Comparison };

/** The inherited options are what the operation was asked for. An image is of triangles if `cull` is given. */
export interface CompareOptions extends LineOptions, TriangleOptions, UploadOptions, Omit<RasterOptions, 'accumulate'> {
  /** The space that `transform` was asked for. Default `'screen'`. */
  space?: Space;
  /** Whether the result came from `upload`ed geometry, which rounds float64 positions. Default false. */
  uploaded?: boolean;
}

type Compared = Points | Primitives | Transformed | DepthImage | Culled;

/** Each is given a result whose arrays have the right types and lengths. */
const COMPARISONS: Record<OperationName, (trial: Trial, result: never) => void> = {
  transform: compareTransformed,
  project: comparePoints,
  clipLines: (trial, result) => (trial.view.lens ? compareCurves : comparePrimitives)(trial, result),
  clipTriangles: comparePrimitives,
  rasterize: compareImage,
  rasterizeTriangles: compareTriangleImage,
  cull: compareCulled,
};

/**
 * Checks what an operation gave for a geometry and a view
 * against float64, allowing only the error that WGSL permits a device.
 * A wrong result is reported; a bad geometry, view or option throws.
 */
export function compareToReference(
  geometry: Geometry,
  view: View,
  result: Points | Primitives | Transformed | DepthImage | Culled,
  options: CompareOptions = {},
): Comparison {
  const asked = checkSettings(object(options, 'options'), OPTION_NAMES, 'options.');
  const spatial = oneOf(options.order, 'options.order', ['given', 'spatial']) === 'spatial';
  const uploaded = oneOf(options.uploaded, 'options.uploaded', [false, true]) || spatial;
  const operation = operationOf(object(result, 'result'), options);
  const { corners, gives, columns, options: own } = OPERATIONS[operation];
  const settings = checkSettings(asked, own);
  const topology = topologyOf(operation, settings);
  const stream = checkGeometry(geometry, corners > 1);
  const checked = checkView(view, elementCount(stream.length, !!stream.indices, topology), topology);
  checkIndices(stream);

  const report = emptyComparison();
  const rows = rowsOf(result, gives, checked, report);
  if (rows !== undefined) compareShape(report, result, columns, rows);
  if (!report.ok) return report;
  const rounding = uploaded ? uploadError({ ...stream, indices: undefined, length: stream.vertexCount }) : undefined;
  const instances = gives === 'instances' ? undefined : checked.instances;
  const bound = new ErrorBound(
    checked,
    settings.space,
    instances ? instanceError(stream, instances, rounding) : rounding,
  );
  const [whole, laidOut] = instances ? repeat(stream, topology, instances) : [stream, topology];
  COMPARISONS[operation](
    { ...settings, topology: laidOut, stream: whole, view: checked, bound, report },
    (spatial && operation === 'project' ? bySource(result as Points) : result) as never,
  );
  return report;
}

function bySource({ count, sources, screen }: Points): Points {
  const rows = Uint32Array.from(sources.keys()).sort((a, b) => sources[a] - sources[b]);
  return {
    count,
    sources: rows.map((row) => sources[row]),
    screen: screen.map((_, i) => screen[4 * rows[i >> 2] + (i & 3)]),
  };
}

/** The operation whose columns a result has. Between segments and triangles the options tell, or else its rows' size. */
function operationOf(result: Compared, { topology, cull }: CompareOptions): OperationName {
  if ('depth' in result) return cull === undefined ? 'rasterize' : 'rasterizeTriangles';
  if ('outcodes' in result) return 'transform';
  if (!('screen' in result)) {
    if ('sources' in result) return 'cull';
    throw bad('result', `is ${describe(result)}; expected what ${OPERATION_NAMES.join(', ')} gave for one view`);
  }
  if (!('weights' in result)) return 'project';
  if (topology !== undefined) return 'clipLines';
  if (cull !== undefined) return 'clipTriangles';
  if (result.count === 0) {
    throw invalid(
      'an empty result may be of segments or of triangles; give options.topology or options.cull',
      'options',
    );
  }
  return result.screen?.length < 10 * result.count ? 'clipLines' : 'clipTriangles';
}

/** The rows that each of a result's arrays must have, if its own count or size makes sense. */
function rowsOf(
  result: Compared,
  gives: Description['gives'],
  view: CheckedView,
  report: Comparison,
): number | undefined {
  const { count, width, height } = result as Points & DepthImage;
  if (gives === 'image') {
    const size = imageSize(view);
    if (width === size[0] && height === size[1]) return width * height;
    return void fail(report, `the image is ${describe(width)} × ${describe(height)}; expected ${size.join(' × ')}`);
  }
  if (!Number.isInteger(count)) return void fail(report, `count is ${describe(count)}; expected a whole number`);
  if (gives !== 'every') return count;
  if (count !== view.count) fail(report, `count is ${grouped(count)}; expected ${grouped(view.count)}`);
  return view.count;
}
