import type { Job } from '../../core/backend.js';
import type { Output } from '../../core/output.js';
import { addPiece, clipCorners, cornersOf, isCulled, isRejected } from '../clip.js';
import { type Copy, forEachElement } from '../elements.js';

export function clipTriangles(job: Job<Copy>, output: Output): Promise<void> {
  return forEachElement(job, (element) => {
    const { view, vertices } = element;
    if (isRejected(vertices) || isCulled(vertices, job.settings.cull)) return;
    const kept = clipCorners(cornersOf(view, vertices));
    // A fan around the first corner.
    for (let last = 2; last < kept.length; last++)
      addPiece(job, output, element, [kept[0], kept[last - 1], kept[last]]);
  });
}
