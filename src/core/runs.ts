import { isStream, type Job } from './backend.js';
import { visibleRuns } from './bounds.js';
import { type Encoding, type Folded, fold } from './constants.js';
import type { Stream } from './geometry.js';
import { OPERATIONS } from './operations.js';
import type { Paged } from './pages.js';

/** Consecutive elements that a kernel must read for one view. Of stored geometry, they lie in one page. */
export interface Run<Page> {
  viewIndex: number;
  folded: Folded;
  first: number;
  count: number;
  /** Elements that were culled since the run before. */
  skipped: number;
  page: Page | undefined;
  /** The first vertex: in the page, or else in the stream. */
  vertex: number;
}

export function encodingOf<Page>(source: Stream | Paged<Page>): Encoding {
  if (!isStream(source)) return source.encoding;
  return source.wide ? 'anchored' : 'absolute';
}

/** Hands out a job's work in order, in runs no longer than its reader asks for. */
export class Runs<Page> {
  private readonly job: Job<Paged<Page>>;
  /** Whether blocks of stored geometry that a view cannot see are left out. */
  private readonly culling: boolean;
  private viewIndex = -1;
  private folded!: Folded;
  /** Starts and ends, in vertices, of what the current view needs. */
  private edges: number[] = [];
  private edge = 0;
  /** The element after the last that was handed out, and the end of the current view. */
  private cursor = 0;
  private end = 0;

  constructor(job: Job<Paged<Page>>) {
    this.job = job;
    this.culling = OPERATIONS[job.operation].gives !== 'every';
  }

  next(most: number): Run<Page> | undefined {
    const { source, views, topology } = this.job;
    const { step } = topology;
    let skipped = 0;
    while (this.edge === this.edges.length) {
      if (this.viewIndex + 1 === views.length) return undefined;
      skipped += this.end - this.cursor;
      const view = views[++this.viewIndex];
      this.folded = fold(view);
      this.cursor = view.first;
      this.end = view.first + view.count;
      this.edge = 0;
      if (view.count === 0) this.edges = [];
      else if (isStream(source) || !this.culling) this.edges = [this.cursor * step, this.end * step];
      else this.edges = visibleRuns(source.bounds, this.folded, this.cursor * step, this.end * step);
    }

    const start = this.edges[this.edge];
    let stop = Math.min(this.edges[this.edge + 1], start + most * step);
    let page: Page | undefined;
    let vertex = start;
    if (!isStream(source)) {
      page = source.pages[Math.floor(start / source.pageLength)];
      vertex = start % source.pageLength;
      stop = Math.min(stop, start - vertex + source.pageLength);
    }
    if (stop === this.edges[this.edge + 1]) this.edge += 2;
    else this.edges[this.edge] = stop;

    const first = start / step;
    skipped += first - this.cursor;
    this.cursor = stop / step;
    return { viewIndex: this.viewIndex, folded: this.folded, first, count: this.cursor - first, skipped, page, vertex };
  }
}
