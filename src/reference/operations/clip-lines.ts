import type { Job } from '../../core/backend.js';
import type { Output } from '../../core/output.js';
import { addPiece, clipCorners, cornersOf, isRejected } from '../clip.js';
import { type Copy, forEachElement } from '../elements.js';

export function clipLines(job: Job<Copy>, output: Output): Promise<void> {
  return forEachElement(job, (element) => {
    if (isRejected(element.vertices)) return;
    const kept = clipCorners(cornersOf(element.view, element.vertices));
    if (kept.length > 0) addPiece(job, output, element, kept);
  });
}
