// The operations whose results are rows, view after view in the same arrays.

import { isStream } from '../core/backend.js';
import { atMost } from '../core/check.js';
import { LIMITS } from '../core/limits.js';
import { OPERATIONS } from '../core/operations.js';
import { allocate, buffersOf, type Column, type Numbers, Output } from '../core/output.js';
import { type Paged, readSources } from '../core/pages.js';
import type { Task } from './engine.js';
import { runViews } from './instances.js';
import { overlapsInput, type Request } from './request.js';

/** How many results lie in a buffer, where it is more than one. */
const sharers = new WeakMap<ArrayBufferLike, number>();

/** Whether `into` holds every result that lies in a buffer. */
function givenUp(into: readonly unknown[], { name }: Column, buffer: ArrayBufferLike): boolean {
  const arrays = into.map((result) => (result as Record<string, Numbers | undefined> | undefined)?.[name]);
  return new Set(arrays.filter((array) => array?.buffer === buffer)).size >= (sharers.get(buffer) ?? 1);
}

/** Puts the rows of each copy of a spatial upload back in the caller's order, since they have no sources to tell it. */
function unsort({ arrays, columns, length }: Output, sources: Uint32Array): void {
  for (const [column, { width }] of columns.entries()) {
    const rows = arrays[column];
    for (let first = 0; first < length; first += sources.length) {
      const stored = allocate('rows in the order given', () =>
        rows.slice(width * first, width * (first + sources.length)),
      );
      for (let i = 0; i < sources.length; i++) {
        for (let k = 0, to = width * (first + sources[i]); k < width; k++) rows[to + k] = stored[width * i + k];
      }
    }
  }
}

export function rowsTask(request: Request): Task {
  const { operation, into, views } = request;
  const { columns, gives } = OPERATIONS[operation];
  if (gives === 'every') atMost(request.total, LIMITS.vertices, 'views', 'the number of vertices over all views');
  const buffers = into.length > 0 ? buffersOf(into[0], columns) : [];
  // Memory is left alone while the input, or a result that was not given up, lies in it.
  const free = buffers.length > 0 && givenUp(into, columns[0], buffers[0]) && !overlapsInput(request, buffers);
  const output = new Output(columns, views.length, free ? buffers : undefined);
  return {
    buffers: free ? buffers : [],
    async run(backend, job) {
      output.clear();
      if (gives === 'every') output.reserve(request.total, 1);
      await runViews(backend, job, output);
      const { source, call } = job;
      if (gives === 'every' && backend.pager && !isStream(source) && source.blocks) {
        unsort(output, await readSources(source as Paged<unknown>, backend.pager, call));
      }
    },
    results() {
      const results = output.results();
      if (views.length > 1 || into.length > 1) sharers.set(output.arrays[0].buffer, views.length);
      return results;
    },
  };
}
