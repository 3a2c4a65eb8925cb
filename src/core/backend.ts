import type { Call } from './call.js';
import type { Stream, Topology } from './geometry.js';
import type { Raster } from './image.js';
import type { Output } from './output.js';
import type { BackendName, Cull, Space } from './types.js';
import type { CheckedView } from './view.js';

/** A back end's own copy of a stream. */
export interface Stored {
  readonly length: number;
  release(): void;
}

/** One checked call. */
export interface Job<S extends Stored = Stored> {
  source: Stream | S;
  topology: Topology;
  views: CheckedView[];
  call: Call;
}

export function isStream(source: Stream | Stored): source is Stream {
  return 'positions' in source;
}

/** What the engine asks of a back end, one call at a time. `S` is what its own `store` gave. */
export interface Backend<S extends Stored = Stored> {
  readonly name: BackendName;
  /** What it runs on. */
  readonly description: string;
  /** Whether its device is gone, so that it can do nothing more. */
  readonly lost: boolean;
  store(stream: Stream, call: Call): Promise<S>;
  transform(job: Job<S>, space: Space, output: Output): Promise<void>;
  project(job: Job<S>, output: Output): Promise<void>;
  clip(job: Job<S>, cull: Cull, output: Output): Promise<void>;
  /** Draws the job's one view. */
  rasterize(job: Job<S>, raster: Raster): Promise<void>;
  destroy(): void;
}
