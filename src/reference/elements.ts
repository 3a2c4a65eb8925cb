import { isStream, type Job, type Stored } from '../core/backend.js';
import type { Stream } from '../core/geometry.js';
import type { Output } from '../core/output.js';
import { allowance, readingsOf } from '../core/runs.js';
import type { CheckedView } from '../core/view.js';
import { locate, positionOf, toWorld, type Vertex } from './vertex.js';

export interface Copy extends Stored {
  stream: Stream;
  /** Of a spatial upload: the order in which its points are read. */
  sources?: Int32Array;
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
  const { operation, source, settings, views, topology, call } = job;
  const stored = isStream(source) ? undefined : source;
  const stream = stored?.stream ?? (source as Stream);
  const order = operation === 'transform' ? undefined : stored?.sources;
  for (const view of views) {
    const matrices = view.instances?.matrices;
    const allowed = stored && allowance(stored, view, settings.budget)?.values();
    for (const { instance, base, first, end } of readingsOf(view)) {
      const world = instance === undefined ? undefined : matrices?.subarray(16 * instance, 16 * instance + 16);
      for (const place of placesIn(allowed?.next().value ?? [first, end])) {
        const element = order ? order[place] : place;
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

function* placesIn(runs: readonly number[]): Generator<number> {
  for (let i = 0; i < runs.length; i += 2) for (let place = runs[i]; place < runs[i + 1]; place++) yield place;
}

/** Appends one row to a view's result: the numbers of each column in turn. */
export function addRow(job: Job<Copy>, output: Output, viewIndex: number, ...columns: number[][]): void {
  output.append(viewIndex, job.call.share(1), columns);
}
