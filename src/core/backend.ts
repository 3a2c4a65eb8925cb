import type { Call } from './call.js';
import type { Stream, Topology } from './geometry.js';
import type { Raster } from './image.js';
import type { OPERATIONS, OperationName, Settings, VertexOperation } from './operations.js';
import type { Output } from './output.js';
import type { Packer } from './packer.js';
import type { Order, Pager, Stored } from './pages.js';
import type { BackendName } from './types.js';
import type { CheckedView } from './view.js';

export type { Stored };

/** One checked call. */
export interface Job<S extends Stored = Stored, Name extends OperationName = VertexOperation> {
  operation: Name;
  settings: Settings;
  source: Stream | S;
  topology: Topology;
  views: CheckedView[];
  call: Call;
}

export type AnyJob = Job<Stored, OperationName>;

export function isStream(source: Stream | Stored): source is Stream {
  return 'positions' in source;
}

/** What an element costs, beside a plain point. */
export function costOf({ settings: { pointSize }, topology, views }: AnyJob): number {
  return topology.corners === 2 && views[0]?.lens ? 64 : Math.ceil((pointSize * pointSize) / 16);
}

/** What the engine asks of a back end, one call at a time. `S` is what its own `store` gave. */
export interface Backend<S extends Stored = Stored> {
  readonly name: BackendName;
  /** What it runs on. */
  readonly description: string;
  /** Whether its device is gone, so that it can do nothing more. */
  readonly lost: boolean;
  /** Where it keeps uploads, if in pages. */
  readonly pager?: Pager<unknown>;
  /** The milliseconds that the least of calls takes, where the work is done elsewhere. */
  roundTrip?(call: Call): Promise<number>;
  /** For work on about so many numbers. */
  packer(size: number): Promise<Packer>;
  store(stream: Stream, order: Order, call: Call): Promise<S>;
  /** Appends rows to an `Output`, or draws the job's one view into a `Raster`. */
  run(job: Job<S>, target: Output | Raster): Promise<void>;
  destroy(): void;
}

/** A function for each operation, so that a back end which lacks one does not compile. */
export type Implementations<S extends Stored, Context extends unknown[] = []> = {
  [Name in VertexOperation]: (
    job: Job<S>,
    target: (typeof OPERATIONS)[Name]['gives'] extends 'image' ? Raster : Output,
    ...context: Context
  ) => Promise<void>;
};
