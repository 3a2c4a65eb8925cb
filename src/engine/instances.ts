// Turns a view with instances into work that every back end already knows. Instances are culled by their boxes first.
// A large geometry is then read once for each, under equations composed in float64. A small one would waste most of a
// tile that way, so its copies are multiplied out in float64 as they are unpacked, and read as one stream.
import { type AnyJob, type Backend, isStream, type Job } from '../core/backend.js';
import { hullOf, rootOf } from '../core/bounds.js';
import { fold } from '../core/constants.js';
import type { Raster } from '../core/image.js';
import { type Box, type Instances, instancesOf, SMALL_GEOMETRY } from '../core/instances.js';
import { OPERATIONS } from '../core/operations.js';
import { allocate, Output } from '../core/output.js';
import { measureBlocks } from '../core/pages.js';
import { repeat } from '../core/repeat.js';
import type { CheckedView } from '../core/view.js';

/** Instances culled between two looks at the clock. */
const SLICE = 2 ** 18;

async function boxOf(backend: Backend, { source, call }: AnyJob): Promise<Box> {
  if (!isStream(source)) return source.box;
  const { boxes } = await measureBlocks(source, await backend.packer(3 * source.length), call);
  return rootOf(boxes);
}

/** Checks the instances that a view covers, and hands over those that may be seen, slice by slice. */
async function sift(
  backend: Backend,
  { operation, call }: AnyJob,
  view: CheckedView,
  instances: Instances,
  box: Box,
  take: (chosen: Uint32Array, end: number) => void,
): Promise<void> {
  const folded = fold(view);
  const every = OPERATIONS[operation].gives === 'every';
  const empty = !(box[0] <= box[3]);
  // With no plane, all are kept; with one that holds nothing, none is.
  const planes = every ? [] : empty ? [0, 0, 0, -1] : hullOf(folded);
  const frustum = { box: empty ? [0, 0, 0, 0, 0, 0] : box, planes, anchor: folded.anchor };
  const packer = await backend.packer(16 * (instances.end - instances.first));
  call.check();
  const slice = new Uint32Array(Math.min(SLICE, instances.end - instances.first));
  for (let first = instances.first; first < instances.end; first += SLICE) {
    const end = Math.min(instances.end, first + SLICE);
    take(slice.subarray(0, packer.cull(instances, first, end, frustum, slice)), end);
    if (call.advance(operation === 'cull' ? end - first : 0, end - first)) await call.pause();
  }
}

async function cull(backend: Backend, job: AnyJob, output: Output): Promise<void> {
  const box = await boxOf(backend, job);
  for (const view of job.views) {
    const instances = instancesOf(view);
    const before = job.call.done - instances.first;
    await sift(backend, job, view, instances, box, (chosen, end) => {
      output.reserve(chosen.length, (before + end) / job.call.total);
      output.arrays[0].set(chosen, output.length);
      output.length += chosen.length;
      output.counts[view.index] += chosen.length;
    });
  }
}

/** Turns sources that count through the chosen copies into those that count through all, in place. */
function renumbering(chosen: Uint32Array, elements: number): (sources: Uint32Array, firstSource: number) => void {
  return (sources, firstSource) => {
    // Neighbours are mostly of one copy, which spares a division.
    for (let i = 0, start = 0, end = 0, shift = 0; i < sources.length; i++) {
      const source = sources[i] - firstSource;
      if (source < start || source >= end) {
        const copy = Math.floor(source / elements);
        // An empty pixel.
        if (copy >= chosen.length) continue;
        start = copy * elements;
        end = start + elements;
        shift = (chosen[copy] - copy) * elements;
      }
      sources[i] += shift;
    }
  };
}

async function runInstanced(
  backend: Backend,
  job: Job,
  view: CheckedView,
  box: Box,
  target: Output | Raster,
): Promise<void> {
  const { source, call } = job;
  const instances = view.instances as Instances;
  const { elements } = instances;
  let chosen = allocate('the list of instances', () => new Uint32Array(instances.end - instances.first));
  let length = 0;
  await sift(backend, job, view, instances, box, (some) => {
    chosen.set(some, length);
    length += some.length;
  });
  chosen = chosen.subarray(0, elements === 0 ? 0 : length);

  const small = isStream(source) ? source : source.small;
  if (chosen.length === 0 || !small || small.length > SMALL_GEOMETRY || backend.name === 'reference') {
    return backend.run({ ...job, views: [{ ...view, copies: { chosen, box } }] }, target);
  }
  const [stream, topology] = repeat(small, job.topology, instances, chosen);
  // The range may start and end within a copy.
  const first = Math.max(0, view.first - chosen[0] * elements);
  const cut = Math.max(0, (chosen[chosen.length - 1] + 1) * elements - view.first - view.count);
  const count = chosen.length * elements - first - cut;
  call.done += view.count - count;
  const copied = { ...job, source: stream, topology, views: [{ ...view, instances: undefined, first, count }] };
  const renumber = chosen.at(-1) === chosen.length - 1 ? undefined : renumbering(chosen, elements);
  if (!(target instanceof Output)) {
    return backend.run(copied, {
      ...target,
      renumber: renumber && ((sources) => renumber(sources, job.settings.firstSource)),
    });
  }
  const start = target.length;
  await backend.run(copied, target);
  call.check();
  const sources = target.arrays[target.columns.findIndex(({ name }) => name === 'sources')];
  if (sources) renumber?.(sources.subarray(start, target.length) as Uint32Array, 0);
}

/**
 * Runs a job, any of whose views may have instances. Neighbouring views that have none still share their batches, unless
 * a lens gives the segments of only one of them other kernels.
 */
export async function runViews(backend: Backend, job: AnyJob, target: Output | Raster): Promise<void> {
  const { operation, topology, views } = job;
  if (operation === 'cull') return cull(backend, job, target as Output);
  const kernelJob = { ...job, operation };
  const alike = (a: CheckedView, b: CheckedView): boolean =>
    !a.instances && !b.instances && (topology.corners === 1 || !a.lens === !b.lens);
  if (views.every((view) => alike(views[0], view))) return backend.run(kernelJob, target);
  let box: Box | undefined;
  for (let first = 0, end = 1; first < views.length; first = end++) {
    if (views[first].instances) {
      box ??= await boxOf(backend, job);
      await runInstanced(backend, kernelJob, views[first], box, target);
    } else {
      while (end < views.length && alike(views[first], views[end])) end++;
      await backend.run({ ...kernelJob, views: views.slice(first, end) }, target);
    }
  }
}
