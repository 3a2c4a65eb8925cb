import { describe, object, oneOf } from '../core/check.js';
import { bad, grouped, invalid } from '../core/errors.js';
import {
  checkGeometry,
  checkIndices,
  elementCount,
  LINE_LIST,
  LINE_STRIP,
  POINT_LIST,
  type Topology,
  TRIANGLE_LIST,
} from '../core/geometry.js';
import { POINTS, primitiveColumns, TRANSFORMED } from '../core/output.js';
import type {
  Cull,
  DepthImage,
  Geometry,
  LineOptions,
  Points,
  Primitives,
  RasterOptions,
  Space,
  Transformed,
  TriangleOptions,
  View,
} from '../core/types.js';
import { checkView } from '../core/view.js';
import { checkDrawing, compareImage } from './compare-image.js';
import { comparePrimitives } from './compare-primitives.js';
import { type Comparison, compareShape, emptyComparison, fail } from './compare-report.js';
import { comparePoints, compareTransformed } from './compare-vertices.js';
import { ErrorBound, uploadError } from './error-bound.js';

export type { Comparison };

/** The inherited options are what `clipLines`, `clipTriangles` or `rasterize` was asked for. */
export interface CompareOptions extends LineOptions, TriangleOptions, Omit<RasterOptions, 'accumulate'> {
  /** The space that `transform` was asked for. Default `'screen'`. */
  space?: Space;
  /** Whether the result came from `upload`ed geometry, which rounds float64 positions. Default false. */
  uploaded?: boolean;
}

/**
 * Checks what `project`, `transform`, `clipLines`, `clipTriangles` or `rasterize` gave for a geometry and a view
 * against float64, allowing only the error that WGSL permits a device.
 * A wrong result is reported; a bad geometry, view or option throws.
 */
export function compareToReference(
  geometry: Geometry,
  view: View,
  result: Points | Primitives | Transformed | DepthImage,
  options: CompareOptions = {},
): Comparison {
  const asked = oneOf<Space>(object(options, 'options').space, 'options.space', ['screen', 'clip', 'ndc']);
  const uploaded = oneOf(options.uploaded, 'options.uploaded', [false, true]);
  const strip = oneOf(options.topology, 'options.topology', ['list', 'strip']) === 'strip';
  const cull = oneOf<Cull>(options.cull, 'options.cull', ['none', 'back', 'front']);
  const drawing = checkDrawing(options);
  object(result, 'result');
  if (!('outcodes' in result || 'screen' in result || 'depth' in result)) {
    throw bad(
      'result',
      `is ${describe(result)}; expected what project, transform, clipLines, clipTriangles or rasterize gave for one view`,
    );
  }
  const stream = checkGeometry(geometry, 'weights' in result);
  const lines = strip ? LINE_STRIP : LINE_LIST;
  const topology = 'weights' in result ? topologyOf(result, lines, options) : POINT_LIST;
  const checked = checkView(view, elementCount(stream.length, !!stream.indices, topology), topology);
  checkIndices(stream);

  const space = 'outcodes' in result ? asked : 'screen';
  const bound = new ErrorBound(
    checked,
    space,
    uploaded ? uploadError({ ...stream, indices: undefined, length: stream.vertexCount }) : undefined,
  );
  const report = emptyComparison();
  const trial = { stream, view: checked, space, bound, report };
  if ('depth' in result) compareImage(trial, result, drawing);
  else if (!Number.isInteger(result.count)) fail(report, `count is ${describe(result.count)}; expected a whole number`);
  else if ('outcodes' in result) {
    if (result.count !== checked.count) {
      fail(report, `count is ${grouped(result.count)}; expected ${grouped(checked.count)}`);
    }
    compareShape(report, result, TRANSFORMED, checked.count);
    if (report.ok) compareTransformed(trial, result);
  } else if ('weights' in result) {
    compareShape(report, result, primitiveColumns(topology.corners), result.count);
    if (report.ok) comparePrimitives(trial, result, topology, topology === TRIANGLE_LIST ? cull : 'none');
  } else {
    compareShape(report, result, POINTS, result.count);
    if (report.ok) comparePoints(trial, result);
  }
  return report;
}

/** Segments or triangles: the options tell, or else the size of the result's rows. */
function topologyOf({ count, screen }: Primitives, lines: Topology, { topology, cull }: CompareOptions): Topology {
  if (topology !== undefined) return lines;
  if (cull !== undefined) return TRIANGLE_LIST;
  if (count === 0) {
    throw invalid('an empty result may be of segments or of triangles; give options.topology or options.cull');
  }
  return screen?.length < 10 * count ? lines : TRIANGLE_LIST;
}
