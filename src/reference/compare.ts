import { describe, object, oneOf } from '../core/check.js';
import { grouped, invalid } from '../core/errors.js';
import { checkGeometry } from '../core/geometry.js';
import { POINTS, TRANSFORMED } from '../core/output.js';
import type { Geometry, Points, Space, Transformed, View } from '../core/types.js';
import { checkView } from '../core/view.js';
import { type Comparison, compareShape, emptyComparison, fail } from './compare-report.js';
import { comparePoints, compareTransformed } from './compare-vertices.js';
import { ErrorBound, uploadError } from './error-bound.js';

export type { Comparison };

export interface CompareOptions {
  /** The space that `transform` was asked for. Default `'screen'`. */
  space?: Space;
  /** Whether the result came from `upload`ed geometry, which rounds float64 positions. Default false. */
  uploaded?: boolean;
}

/**
 * Checks what `project` or `transform` gave for a geometry and a view against float64, allowing only the error
 * that WGSL permits a device. A wrong result is reported; a bad geometry, view or option throws.
 */
export function compareToReference(
  geometry: Geometry,
  view: View,
  result: Points | Transformed,
  options: CompareOptions = {},
): Comparison {
  const stream = checkGeometry(geometry, false);
  const checked = checkView(view, stream.length);
  const asked = oneOf<Space>(object(options, 'options').space, 'options.space', ['screen', 'clip', 'ndc']);
  const uploaded = oneOf(options.uploaded, 'options.uploaded', [false, true]);
  if (checked.lens) throw invalid('view.lens is not covered by the error bound; compare a view without it');
  object(result, 'result');
  if (!('outcodes' in result || 'screen' in result) || 'weights' in result) {
    throw invalid(`result is ${describe(result)}; expected what project or transform gave for one view`);
  }

  const space = 'outcodes' in result ? asked : 'screen';
  const bound = new ErrorBound(checked, space, uploaded ? uploadError(stream) : undefined);
  const report = emptyComparison();
  const trial = { stream, view: checked, space, bound, report };
  if (!Number.isInteger(result.count)) fail(report, `count is ${describe(result.count)}; expected a whole number`);
  else if ('outcodes' in result) {
    if (result.count !== checked.count) {
      fail(report, `count is ${grouped(result.count)}; expected ${grouped(checked.count)}`);
    }
    compareShape(report, result, TRANSFORMED, checked.count);
    if (report.ok) compareTransformed(trial, result);
  } else {
    compareShape(report, result, POINTS, result.count);
    if (report.ok) comparePoints(trial, result);
  }
  return report;
}
