import { isStream, type Job, type Stored } from '../core/backend.js';
import type { Stream } from '../core/geometry.js';
import type { Output } from '../core/output.js';
import { readingsOf } from '../core/runs.js';
import type { CheckedView } from '../core/view.js';
import { locate, positionOf, toWorld, type Vertex } from './vertex.js';

export interface Copy extends Stored {
  stream: Stream;
}

export interface Element {
  view: CheckedView;
  viewIndex: number;
  /** Its index in the whole input. */
  source: number;
  vertices: Vertex[];
}

/** Visits each point or primitive of each view, in order. `work` is what one costs, beside a plain point. */
export async function forEachElement(job: Job<Copy>, visit: (element: Element) => void, work = 1): Promise<void> {
  const { views, topology, call } = job;
  const stream = isStream(job.source) ? job.source : job.source.stream;
  for (const view of views) {
    const matrices = view.instances?.matrices;
    for (const { instance, base, first, end } of readingsOf(view)) {
      const world = instance === undefined ? undefined : matrices?.subarray(16 * instance, 16 * instance + 16);
      for (let element = first; element < end; element++) {
        const vertices: Vertex[] = [];
        for (let corner = 0; corner < topology.corners; corner++) {
          const position = positionOf(stream, element * topology.step + corner);
          vertices.push(locate(view, world ? toWorld(world, position) : position));
        }
        visit({ view, viewIndex: view.index, source: base + element, vertices });
        if (call.advance(1, work)) await call.pause();
      }
    }
  }
}

/** Appends one row to a view's result: the numbers of each column in turn. */
export function addRow(job: Job<Copy>, output: Output, viewIndex: number, ...columns: number[][]): void {
  output.append(viewIndex, job.call.share(1), columns);
}
