import type { Job } from '../core/backend.js';
import { innerRange } from '../core/constants.js';
import type { Output } from '../core/output.js';
import type { CheckedView } from '../core/view.js';
import { addRow, type Copy, forEachElement } from './elements.js';
import { toViewport, type Vec3, type Vec4 } from './vertex.js';

/** The screen row of a visible vertex, held so that rounding to float32 cannot take it out of the viewport. */
export function screenRow(view: CheckedView, ndc: Vec3, w: number): Vec4 {
  const [x, y, depth] = toViewport(view, ndc);
  const hold = (value: number, from: number, to: number): number => {
    const [low, high] = innerRange(from, to);
    return Math.min(Math.max(value, low), high);
  };
  return [
    hold(x, view.x, view.x + view.width),
    hold(y, view.y, view.y + view.height),
    hold(depth, view.minDepth, view.maxDepth),
    w,
  ];
}

export function project(job: Job<Copy>, output: Output): Promise<void> {
  return forEachElement(job, ({ view, viewIndex, source, vertices: [{ outcode, ndc, clip }] }) => {
    if (outcode === 0) addRow(job, output, viewIndex, screenRow(view, ndc, clip[3]), [source]);
  });
}
