import { ClipspaceError, messageOf } from '../src/core/errors.js';
import type { Bound, Contestant, Figure, Measurement, Problem, Ratio, Runner, Settings, Target } from './types.js';

/** A sample lasts at least this long, which is 200 steps of Chrome's coarsest clock. */
const SAMPLE_MS = 20;
const WARM_UP_SAMPLES = 2;
/** A case with longer samples is slow. It gets as many samples as fit in this much for each repeat. */
const SLOW_MS = 150;
const LEAST_SAMPLES = 3;
/** The same allowance for inspections, of which every case gets one at least. */
const INSPECTION_MS = 60;

/** A measurement's name. A list of names stands for the least of them; a number, for itself. */
type Side = string | string[] | number;

interface Lane {
  contestant: Contestant;
  runner: Runner;
  /** Calls in one sample. */
  batch: number;
  /** Milliseconds a call, by the measurement's name. */
  samples: Map<string, number[]>;
  figures: Figure[];
  /** Milliseconds spent so far on timed samples, and on inspections. */
  spent: { timing: number; inspecting: number };
  visible?: number;
}

export function summarize(samples: number[]): Pick<Measurement, 'median' | 'low' | 'high' | 'samples'> {
  const sorted = samples.toSorted((a, b) => a - b);
  const quantile = (share: number): number => {
    const at = share * (sorted.length - 1);
    const below = sorted[Math.floor(at)];
    return below + (sorted[Math.ceil(at)] - below) * (at % 1);
  };
  return { median: quantile(0.5), low: quantile(0.25), high: quantile(0.75), samples };
}

export function meets(ratio: number | null, bound: Bound): boolean {
  return ratio !== null && ('atLeast' in bound ? ratio >= bound.atLeast : ratio <= bound.atMost);
}

export function judge(found: Ratio, bound: Bound): Target {
  const judged = (bound.everyRun && found.ratios) || [found.ratio];
  return { ...found, bound, met: judged.every((ratio) => meets(ratio, bound)) };
}

/** Times one batch, then validates its last result. Gives each clock's milliseconds a call. */
async function sample(lane: Lane): Promise<[name: string, ms: number][]> {
  const { contestant, runner, batch } = lane;
  const clocks = Object.entries(runner.clocks ?? {}).map(([key, read]) => ({ key, read, before: read() }));
  let result: unknown;
  const start = performance.now();
  for (let i = 0; i < batch; i++) {
    result = runner.run();
    // A synchronous contestant does not pay for a turn of the microtask queue.
    if (result instanceof Promise) result = await result;
  }
  const times: [string, number][] = [[contestant.name, (performance.now() - start) / batch]];
  for (const { key, read, before } of clocks) times.push([`${contestant.name}: ${key}`, (read() - before) / batch]);
  lane.visible = await runner.check(result);
  return times;
}

/** Grows the batch until several samples in a row are long enough to time. */
async function warmUp(lane: Lane): Promise<void> {
  for (let steady = 0; steady < WARM_UP_SAMPLES && !lane.contestant.cold; ) {
    const [[, ms]] = await sample(lane);
    steady = ms * lane.batch >= SAMPLE_MS ? steady + 1 : 0;
    if (steady === 0) lane.batch = Math.min(Math.ceil((1.25 * SAMPLE_MS) / ms), 16 * lane.batch);
  }
}

/** Takes a lane's next sample and inspection, as far as its allowances for `repeats` turns go. */
async function takeTurn(lane: Lane, turn: number, repeats: number): Promise<void> {
  const { runner, samples, spent } = lane;
  if (turn < LEAST_SAMPLES || spent.timing < SLOW_MS * repeats) {
    const times = await sample(lane);
    for (const [name, ms] of times) samples.set(name, [...(samples.get(name) ?? []), ms]);
    spent.timing += times[0][1] * lane.batch;
  }
  if (runner.inspect && spent.inspecting < INSPECTION_MS * repeats) {
    const start = performance.now();
    lane.figures.push(...(await runner.inspect()));
    spent.inspecting += performance.now() - start;
  }
}

/** What a group is given: it runs races, then states targets on their measurements, by name. */
export class Bench {
  readonly settings: Settings;
  readonly measurements: Measurement[] = [];
  readonly targets: Target[] = [];
  readonly comparisons: Ratio[] = [];
  readonly problems: Problem[] = [];

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** Samples the contestants in turn, so that a change in the machine's speed falls on all alike. */
  async race(contestants: Contestant[], repeats = this.settings.repeats): Promise<void> {
    // Where the collector is exposed, the last race's arrays go now and not during a sample.
    globalThis.gc?.();
    const lanes = new Set<Lane>();
    for (const contestant of contestants) {
      try {
        const runner = await contestant.start();
        const spent = { timing: 0, inspecting: 0 };
        lanes.add({ contestant, runner, batch: 1, samples: new Map(), figures: [], spent });
      } catch (error) {
        this.problems.push({ name: contestant.name, kind: 'unavailable', message: messageOf(error) });
      }
    }
    const round = async (step: (lane: Lane) => Promise<void>): Promise<void> => {
      for (const lane of lanes) {
        // Lets a page paint, and the browser collect garbage, outside the timed region.
        await new Promise((resolve) => setTimeout(resolve));
        await step(lane).catch((error) => {
          const kind = error instanceof ClipspaceError && error.code === 'unavailable' ? 'unavailable' : 'failed';
          this.problems.push({ name: lane.contestant.name, kind, message: messageOf(error) });
          lanes.delete(lane);
          lane.runner.close?.();
        });
      }
    };
    await round(warmUp);
    for (let turn = 0; turn < repeats; turn++) await round((lane) => takeTurn(lane, turn, repeats));
    for (const lane of lanes) {
      this.record(lane);
      lane.runner.close?.();
    }
  }

  /** Holds the ratio of two medians to a bound. */
  target(name: string, over: Side, under: Side, bound: Bound): void {
    this.targets.push(judge(this.ratio(name, over, under), bound));
  }

  /** Shows the ratio of two medians where no bound is set, so that a loss is as plain as a win. */
  compare(name: string, over: Side, under: Side): void {
    this.comparisons.push(this.ratio(name, over, under));
  }

  private ratio(name: string, over: Side, under: Side): Ratio {
    const medianOf = (one: string): number => this.measurements.find((m) => m.name === one)?.median ?? Number.NaN;
    const value = (side: Side): number => (typeof side === 'number' ? side : Math.min(...[side].flat().map(medianOf)));
    const ratio = value(over) / value(under);
    return { name, ratio: Number.isFinite(ratio) ? ratio : null };
  }

  private record({ contestant, runner, samples, figures, visible }: Lane): void {
    for (const [name, times] of samples) {
      const whole = name === contestant.name;
      if (!whole && times.every((ms) => ms === 0)) continue;
      const counts = whole ? { points: contestant.points, visible } : {};
      this.measurements.push({ name, unit: 'ms', ...summarize(times), ...counts });
    }
    for (const { key, unit, traffic } of new Map(figures.map((figure) => [figure.key, figure])).values()) {
      const values = figures.filter((figure) => figure.key === key).map(({ value }) => value);
      if (unit === 'ms' && values.every((ms) => ms === 0)) continue;
      this.measurements.push({ name: `${contestant.name}: ${key}`, unit, ...summarize(values), traffic });
    }
    for (const [key, read] of Object.entries(runner.memory ?? {})) {
      const name = `${contestant.name}: ${key}`;
      if (read() > 0) this.measurements.push({ name, unit: 'bytes', ...summarize([read()]) });
    }
  }
}
