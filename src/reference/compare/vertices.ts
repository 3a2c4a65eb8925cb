import { gather, type Stream, type Topology, ZERO } from '../../core/geometry.js';
import type { Settings } from '../../core/operations.js';
import { Outcode } from '../../core/outcode.js';
import type { Points, Transformed } from '../../core/types.js';
import type { CheckedView } from '../../core/view.js';
import { At, type ErrorBound } from './error-bound.js';
import { type Comparison, fail } from './report.js';

/** One comparison under way. */
export interface Trial extends Omit<Settings, 'topology'> {
  topology: Topology;
  stream: Stream;
  view: CheckedView;
  bound: ErrorBound;
  report: Comparison;
}

const FIELDS = ['x', 'y', 'depth', 'w'];

/** Sources must lie in the view's range and rise. With `repeats`, one may have several rows. */
export function compareSources({ view, report }: Trial, { count, sources }: Points, repeats: boolean): void {
  const end = view.first + view.count;
  for (let row = 0; row < count; row++) {
    const source = sources[row];
    if (source < view.first || source >= end)
      fail(report, `sources[${row}] is ${source}, which the view does not cover`);
    else if (row > 0 && source < sources[row - 1] + (repeats ? 0 : 1)) {
      fail(report, `sources[${row}] is ${source}, after ${sources[row - 1]}; expected rising order`);
    }
  }
}

export function comparePoints(trial: Trial, result: Points): void {
  const { view, bound, report } = trial;
  const { count, sources, screen } = result;
  const end = view.first + view.count;
  compareSources(trial, result, false);
  if (!report.ok) return;

  for (let source = view.first, row = 0; source < end; source++) {
    locate(trial, source);
    report.checked++;
    const { outcode, undecided } = bound;
    if (row === count || sources[row] !== source) {
      if (outcode !== 0) continue;
      if (undecided !== 0) report.borderline++;
      else fail(report, `vertex ${source} is visible, but missing`);
      continue;
    }
    if ((outcode & ~undecided) !== 0) fail(report, `vertex ${source} is listed, but its outcode is ${outcode}`);
    else {
      if (outcode !== 0) report.borderline++;
      const { failures } = report;
      compareRow(trial, source, screen, 4 * row, 0);
      if (report.failures === failures) compareLimits(trial, source, screen, 4 * row);
    }
    row++;
  }
}

export function compareTransformed(trial: Trial, { count, positions, outcodes }: Transformed): void {
  const { view, bound, report } = trial;
  for (let row = 0; row < count; row++) {
    const source = view.first + row;
    locate(trial, source);
    report.checked++;
    const differing = outcodes[row] ^ bound.outcode;
    if ((differing & ~bound.undecided) !== 0) {
      fail(report, `vertex ${source} has outcode ${outcodes[row]}; expected ${bound.outcode}`);
      continue;
    }
    if (differing !== 0) report.borderline++;
    compareRow(trial, source, positions, 4 * row, outcodes[row]);
  }
}

const position = /* @__PURE__ */ new Float64Array(3);

export function locate({ stream, bound }: Trial, source: number): void {
  gather(stream, source, 1, ZERO, position, 0);
  bound.locate(position[0], position[1], position[2]);
}

/**
 * Compares the four floats from `at` on with the vertex last located, to which the result gives `outcode`.
 * Those before `first` are not read.
 */
export function compareRow(
  trial: Trial,
  source: number | string,
  floats: Float32Array,
  at: number,
  outcode: number,
  first: number = At.x,
): void {
  const { view, space, bound, report } = trial;
  if (bound.undecided & Outcode.notFinite) return;
  const { expected, tolerance, limits } = bound;
  const blanks = outcode & Outcode.notFinite ? 4 : outcode & Outcode.behind && space !== 'clip' ? 3 : 0;
  const foundW = space === 'clip' ? floats[at + At.w] : 1;
  if (blanks < 4) bound.place();
  // A lens shows vertices that are outside its pinhole camera's clip volume.
  const firstClamped = view.lens && space === 'clip' ? At.z : At.x;
  for (let i = first; i < 4; i++) {
    const found = floats[at + i];
    if (i < blanks) {
      if (Number.isNaN(found)) continue;
      fail(report, `vertex ${source} has ${FIELDS[i]} ${found}; expected NaN`);
      return;
    }
    if (Math.abs(found - expected[i]) <= tolerance[i] || tolerance[i] === Infinity) continue;
    // A visible vertex may have been clamped to the view volume.
    if (i >= firstClamped && i < 3 && outcode === 0) {
      const clamped = Math.min(Math.max(expected[i], limits[i][0] * foundW), limits[i][1] * foundW);
      if (Math.abs(found - clamped) <= tolerance[i]) continue;
    }
    const allowed = tolerance[i].toPrecision(2);
    fail(report, `vertex ${source} has ${FIELDS[i]} ${found}; expected ${expected[i]} within ${allowed}`);
    break;
  }

  if (outcode !== 0 || bound.outcode !== 0 || first !== At.x) return;
  const expectedW = space === 'clip' ? expected[At.w] : 1;
  const across = (floats[at] / foundW - expected[At.x] / expectedW) * (space === 'screen' ? 1 : view.width / 2);
  const down = (floats[at + 1] / foundW - expected[At.y] / expectedW) * (space === 'screen' ? 1 : view.height / 2);
  const pixels = Math.sqrt(across * across + down * down);
  if (pixels > report.worstPixels) report.worstPixels = pixels;
}

/** Whatever its error, a listed point lies in the viewport and in front of the eye. */
export function compareLimits(
  { view, bound, report }: Trial,
  source: number | string,
  screen: Float32Array,
  at: number,
  first: number = At.x,
): void {
  for (let i = first; i < 4; i++) {
    const found = screen[at + i];
    if (i === At.w ? found >= 0 || view.lens?.radial : found >= bound.limits[i][0] && found <= bound.limits[i][1])
      continue;
    fail(report, `vertex ${source} has ${FIELDS[i]} ${found}, which is outside the viewport`);
    return;
  }
}
