// The operations whose results are rows, view after view in the same arrays.

import { atMost } from '../core/check.js';
import { LIMITS } from '../core/limits.js';
import { OPERATIONS } from '../core/operations.js';
import { buffersOf, type Column, type Numbers, Output } from '../core/output.js';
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
    run(backend, job) {
      output.clear();
      if (gives === 'every') output.reserve(request.total, 1);
      return runViews(backend, job, output);
    },
    results() {
      const results = output.results();
      if (views.length > 1 || into.length > 1) sharers.set(output.arrays[0].buffer, views.length);
      return results;
    },
  };
}
