/** Rises when a saved report can no longer be compared with a new one. */
export const REPORT_VERSION = 1;

export interface Settings {
  /** The size of the main scene. Other scenes are scaled with it. */
  points: number;
  /** Timed samples of each contestant. A slow one gets fewer. */
  repeats: number;
  /** Forces the WebGPU kernel shape. By default the engine chooses by adapter. */
  shape?: 'software' | 'hardware';
}

export const DEFAULT_SETTINGS: Settings = { points: 4_194_304, repeats: 9 };

export interface Environment {
  adapter: string;
  browser: string;
  cpus: number;
}

/** A cost: less is better. `low` and `high` are the quartiles of the samples. */
export interface Measurement {
  name: string;
  unit: 'ms' | 'bytes' | 'count';
  median: number;
  low: number;
  high: number;
  samples: number[];
  /** The points that one call takes in, where a throughput makes sense. */
  points?: number;
  /** The points that one call gives out. */
  visible?: number;
  /** The least bytes that kernels must read and write in this time. */
  traffic?: number;
}

/** Of several runs the median is judged, or with `everyRun` each. */
export type Bound = ({ atLeast: number } | { atMost: number }) & { everyRun?: boolean };

export interface Ratio {
  name: string;
  /** Null when either side was not measured, which never counts as met. */
  ratio: number | null;
  /** Each run's own, where there were several. `ratio` is then their median. */
  ratios?: (number | null)[];
}

export interface Target extends Ratio {
  bound: Bound;
  met: boolean;
}

/** A contestant without figures: it could not start, or it threw or gave a wrong result. */
export interface Problem {
  name: string;
  kind: 'unavailable' | 'failed';
  message: string;
}

export interface GroupResult {
  name: string;
  title: string;
  measurements: Measurement[];
  targets: Target[];
  /** Ratios that are shown and held to no bound. A saved report may lack them. */
  comparisons?: Ratio[];
  problems: Problem[];
}

export interface Report {
  version: number;
  date: string;
  environment: Environment;
  settings: Settings;
  /** How many whole runs the figures are the medians of. Absent for one. */
  runs?: number;
  groups: GroupResult[];
}

/** One sample of something other than a call's time, reported as `<contestant>: <key>`. */
export interface Figure extends Pick<Measurement, 'unit' | 'traffic'> {
  key: string;
  value: number;
}

/** One way to do a job, ready to be timed. */
export interface Runner<R = unknown> {
  /** The timed call. */
  run(): R | Promise<R>;
  /** Throws if the result is wrong. Not timed. May return how many points were visible. */
  check(result: R): number | undefined | Promise<number | undefined>;
  /** Makes and checks a call of its own, which is watched too closely to be timed. */
  inspect?(): Promise<Figure[]>;
  /** Running totals in ms, each reported as `<contestant>: <key>`. One that never moves is left out. */
  clocks?: Record<string, () => number>;
  /** Sizes in bytes, read after the last call and named like clocks. */
  memory?: Record<string, () => number>;
  close?(): void;
}

export interface Contestant {
  name: string;
  points?: number;
  /** For a call that is only itself the first time: no warm-up and no batches. */
  cold?: boolean;
  /** Not timed. A rejection marks the contestant as unavailable. */
  start(): Runner | Promise<Runner>;
}
