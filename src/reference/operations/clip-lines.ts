import { costOf, type Job } from '../../core/backend.js';
import { Curves } from '../../core/curves.js';
import { evaluate, foldEquations } from '../../core/equations.js';
import type { Output } from '../../core/output.js';
import { addPiece, clipCorners, cornersOf, isRejected } from '../clip.js';
import { addRow, type Copy, type Element, forEachElement } from '../elements.js';

export function clipLines(job: Job<Copy>, output: Output): Promise<void> {
  if (job.views[0]?.lens) return traceCurves(job, output);
  return forEachElement(job, (element) => {
    if (isRejected(element.vertices)) return;
    const kept = clipCorners(cornersOf(element.view, element.vertices));
    if (kept.length > 0) addPiece(job, output, element, kept);
  });
}

function traceCurves(job: Job<Copy>, output: Output): Promise<void> {
  const trace = ({ view, viewIndex, source, vertices }: Element): void => {
    const equations = foldEquations(view);
    const [a, b] = vertices.map(({ position }) =>
      Array.from({ length: equations.length / 4 }, (_, i) => evaluate(equations, 4 * i, ...position)),
    );
    new Curves(view).trace(a, b, (screen, from, to) =>
      addRow(job, output, viewIndex, screen, [source], [1 - from, from, 1 - to, to]),
    );
  };
  return forEachElement(job, trace, costOf(job));
}
