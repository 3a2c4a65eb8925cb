import type { Job } from '../../core/backend.js';
import type { Output } from '../../core/output.js';
import { addRow, type Copy, forEachElement } from '../elements.js';
import { screenRow } from '../vertex.js';

export function project(job: Job<Copy>, output: Output): Promise<void> {
  return forEachElement(job, ({ view, viewIndex, source, vertices: [{ outcode, ndc, clip }] }) => {
    if (outcode === 0) addRow(job, output, viewIndex, screenRow(view, ndc, clip[3]), [source]);
  });
}
