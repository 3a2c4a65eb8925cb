import { isStream, type Stored } from '../core/backend.js';
import { atMost, describe, object } from '../core/check.js';
import { bad, ClipspaceError, invalid } from '../core/errors.js';
import { checkGeometry, elementCount, type Stream, type Topology } from '../core/geometry.js';
import { checkTotal, instancesOf } from '../core/instances.js';
import { LIMITS } from '../core/limits.js';
import { checkSettings, OPERATIONS, type OperationName, type Settings, topologyOf } from '../core/operations.js';
import type { Geometry, Input, Options, RasterOptions, View } from '../core/types.js';
import { type CheckedView, checkView } from '../core/view.js';
import { Upload } from './resident.js';

/** A call's arguments, checked and copied before it joins the queue. */
export interface Request {
  operation: OperationName;
  settings: Settings;
  source: Stream | Stored;
  upload: Upload | undefined;
  topology: Topology;
  views: CheckedView[];
  /** Whether the views came as an array. */
  many: boolean;
  /** Elements over all views. */
  total: number;
  /** The earlier results, as an array. */
  into: readonly unknown[];
}

export function checkRequest(
  owner: object,
  operation: OperationName,
  input: Input,
  view: View | readonly View[],
  options: Options<unknown>,
): Request {
  const settings = checkSettings(options, OPERATIONS[operation].options);
  const topology = topologyOf(operation, settings);
  const primitives = topology.corners > 1;
  const upload = input instanceof Upload ? input : undefined;
  if (upload && upload.owner !== owner)
    throw invalid('the upload belongs to another engine; upload it to this one', 'input');
  if (upload?.destroyed) throw new ClipspaceError('destroyed', 'the upload was destroyed');
  const source = upload ? upload.partFor(topology) : checkGeometry(input as Geometry, primitives);
  const spatial = !isStream(source) && !!source.blocks;
  if (spatial && primitives) {
    throw invalid(`a spatial upload holds points alone, not ${topology.noun}; upload with order 'given'`, 'input');
  }
  const { budget } = options as RasterOptions;
  if (budget !== undefined && operation !== 'rasterize') throw bad('budget', 'is for rasterize alone; leave it out');
  if (settings.budget < Infinity && !spatial) {
    throw bad('budget', "needs points that were uploaded with order 'spatial'");
  }
  const indexed = isStream(source) ? !!source.indices : primitives && !!upload?.indexed;
  const elements = elementCount(source.length, indexed, topology);

  const many = Array.isArray(view);
  if (many) atMost(view.length, LIMITS.views, 'views', 'the number of views');
  const views = many
    ? Array.from(view, (each: View, index) => checkView(each, elements, topology, index))
    : [checkView(view as View, elements, topology)];
  const ranged = spatial ? [view].flat().findIndex(({ range }) => range !== undefined) : -1;
  if (ranged >= 0) {
    throw bad(
      `${many ? `views[${ranged}]` : 'view'}.range`,
      "cannot be read from a spatial upload; upload with order 'given'",
    );
  }
  let total = 0;
  for (const each of views) {
    if (operation === 'cull') total += instancesOf(each).end - instancesOf(each).first;
    else total += each.count;
    if (each.instances && operation !== 'cull') checkTotal(each.instances, topology.noun);
  }

  const { into, signal, onProgress } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw bad('signal', `is ${describe(signal)}; expected an AbortSignal`);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw bad('onProgress', `is ${describe(onProgress)}; expected a function`);
  }
  if (into !== undefined && Array.isArray(object(into, 'into')) !== many) {
    throw invalid(
      many ? 'into must be an array of results, for an array of views' : 'into is an array, but view is not',
      'into',
    );
  }
  return {
    operation,
    settings,
    source,
    upload,
    topology,
    views,
    many,
    total,
    into: into === undefined ? [] : many ? (into as unknown[]) : [into],
  };
}

/** Whether writing to these buffers would change the input. */
export function overlapsInput({ source, views }: Request, buffers: readonly ArrayBufferLike[]): boolean {
  if (views.some(({ instances }) => instances && buffers.includes(instances.matrices.buffer))) return true;
  if (!isStream(source)) return false;
  return (
    buffers.includes((source.records?.bytes ?? source.positions).buffer) ||
    (!!source.indices && buffers.includes(source.indices.buffer))
  );
}
