import type { Job } from '../../core/backend.js';
import type { Output } from '../../core/output.js';
import type { Space } from '../../core/types.js';
import type { CheckedView } from '../../core/view.js';
import { addRow, type Copy, forEachElement } from '../elements.js';
import { toViewport, type Vec4, type Vertex } from '../vertex.js';

function rowOf(view: CheckedView, { clip, ndc }: Vertex, space: Space): Vec4 {
  if (space === 'clip') return clip;
  const [x, y, z] = space === 'ndc' ? ndc : toViewport(view, ndc);
  return [x, y, z, clip[3]];
}

export function transform(job: Job<Copy>, output: Output): Promise<void> {
  return forEachElement(job, ({ view, viewIndex, vertices: [vertex] }) => {
    addRow(job, output, viewIndex, rowOf(view, vertex, job.settings.space), [vertex.outcode]);
  });
}
