import { isStream, type Job } from './backend.js';
import { visibleRuns } from './bounds.js';
import { type Encoding, type Folded, fold } from './constants.js';
import { anchorOf } from './equations.js';
import type { Stream } from './geometry.js';
import { inInstance } from './instances.js';
import { OPERATIONS } from './operations.js';
import type { Paged, Stored } from './pages.js';
import { SPATIAL_BLOCK } from './spatial/blocks.js';
import { spend } from './spatial/budget.js';
import type { CheckedView } from './view.js';

/** Consecutive elements that a kernel must read for one view. Of stored geometry, they lie in one page. */
export interface Run<Page> {
  viewIndex: number;
  folded: Folded;
  /** The first element's source, or its place in a spatial upload. */
  first: number;
  count: number;
  /** Elements that were culled since the run before. */
  skipped: number;
  page: Page | undefined;
  /** Of a spatial upload, the page's sources. Vertex v then has the source `base` + sources[v]. */
  sources: Page | undefined;
  base: number;
  /** The first vertex: in the page, or else in the stream. */
  vertex: number;
}

/** The elements `first` to `end` of the geometry under one view and one instance, whose element 0 has the source `base`. */
export interface Reading {
  view: CheckedView;
  instance: number | undefined;
  base: number;
  first: number;
  end: number;
}

export function encodingOf<Page>(source: Stream | Paged<Page>): Encoding {
  if (!isStream(source)) return source.encoding;
  return source.wide ? 'anchored' : 'absolute';
}

/** Each time that a view reads the geometry: once, or once for each instance that was chosen. */
export function* readingsOf(view: CheckedView): Generator<Reading> {
  const { instances, copies, first, count } = view;
  if (!instances || !copies) {
    yield { view, instance: undefined, base: 0, first, end: first + count };
    return;
  }
  for (const instance of copies.chosen) {
    const base = instance * instances.elements;
    yield {
      view,
      instance,
      base,
      first: Math.max(0, first - base),
      end: Math.min(instances.elements, first + count - base),
    };
  }
}

/** A view in an instance's own space. Its anchor stays in the box, as a flat instance puts the eye far off or nowhere. */
function foldInstance({ view, equations }: Folded, instance: number): Folded {
  const { instances, copies } = view as Required<CheckedView>;
  const composed = inInstance(equations, (instances as NonNullable<typeof instances>).matrices, instance);
  const { box } = copies;
  const anchor = anchorOf(composed).map((value, axis) =>
    box[0] <= box[3] ? Math.max(box[axis], Math.min(box[axis + 3], value)) : 0,
  );
  return { view, equations: composed, anchor };
}

/** Under a budget, the runs of a spatial upload that each of a view's readings draws. */
export function allowance({ blocks, length }: Stored, view: CheckedView, budget: number): number[][] | undefined {
  if (!blocks || budget === Infinity) return undefined;
  const world = fold(view);
  const folds = Array.from(readingsOf(view), ({ instance }) =>
    instance === undefined ? world : foldInstance(world, instance),
  );
  return spend(budget, blocks, length, folds);
}

/** Hands out a job's work in order, in runs no longer than its reader asks for. */
export class Runs<Page> {
  private readonly job: Job<Paged<Page>>;
  /** Whether blocks of stored geometry that a view cannot see are left out. */
  private readonly culling: boolean;
  private viewIndex = -1;
  private readings: Iterator<Reading> | undefined;
  private allowed: Iterator<number[]> | undefined;
  /** The current view, in the world and in the current instance. */
  private world!: Folded;
  private folded!: Folded;
  private base = 0;
  /** Starts and ends, in vertices, of what the current reading needs. */
  private edges: number[] = [];
  private edge = 0;
  /** The source after the last that was handed out, and the end of the current view. */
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
      const reading = this.readings?.next().value as Reading | undefined;
      if (reading) {
        this.open(reading);
        continue;
      }
      if (this.viewIndex + 1 === views.length) return undefined;
      skipped += this.end - this.cursor;
      const view = views[++this.viewIndex];
      this.world = fold(view);
      this.readings = readingsOf(view);
      this.allowed = isStream(source) ? undefined : allowance(source, view, this.job.settings.budget)?.values();
      this.cursor = view.first;
      this.end = view.first + view.count;
    }

    const start = this.edges[this.edge];
    let stop = Math.min(this.edges[this.edge + 1], start + most * step);
    let page: Page | undefined;
    let sources: Page | undefined;
    let vertex = start;
    if (!isStream(source)) {
      page = source.pages[Math.floor(start / source.pageLength)];
      sources = source.sources[Math.floor(start / source.pageLength)];
      vertex = start % source.pageLength;
      stop = Math.min(stop, start - vertex + source.pageLength);
    }
    if (stop === this.edges[this.edge + 1]) this.edge += 2;
    else this.edges[this.edge] = stop;

    const { folded, base } = this;
    const first = base + start / step;
    skipped += first - this.cursor;
    this.cursor = base + stop / step;
    return {
      viewIndex: folded.view.index,
      folded,
      first,
      count: this.cursor - first,
      skipped,
      page,
      sources,
      base,
      vertex,
    };
  }

  private open({ instance, base, first, end }: Reading): void {
    const { source, topology } = this.job;
    const [from, to] = [first * topology.step, end * topology.step];
    this.folded = instance === undefined ? this.world : foldInstance(this.world, instance);
    this.base = base;
    this.edge = 0;
    if (this.allowed) this.edges = this.allowed.next().value;
    else if (from >= to) this.edges = [];
    else if (isStream(source) || !this.culling) this.edges = [from, to];
    else this.edges = visibleRuns(source.bounds, this.folded, from, to, source.blocks && SPATIAL_BLOCK);
  }
}
