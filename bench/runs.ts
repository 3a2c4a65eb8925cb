// Whole runs differ by more than the samples of one, so a figure to quote is the median over several.
import { judge, summarize } from './bench.js';
import type { GroupResult, Measurement, Problem, Ratio, Report } from './types.js';

/** The items of all runs, gathered by `keyOf` in the order in which they first appear. */
function gather<T extends { name: string }>(runs: T[][], keyOf = (item: T): string => item.name): T[][] {
  const found = new Map<string, T[]>();
  for (const item of runs.flat()) found.set(keyOf(item), [...(found.get(keyOf(item)) ?? []), item]);
  return [...found.values()];
}

/** A ratio is taken within each run, where both sides met the same machine. Every run must have measured it. */
function medianRatio(each: Ratio[], runs: number): Required<Ratio> {
  const ratios = Array.from({ length: runs }, (_, run) => each[run]?.ratio ?? null);
  const measured = ratios.filter((ratio) => ratio !== null);
  return { name: each[0].name, ratio: measured.length === runs ? summarize(measured).median : null, ratios };
}

function combineGroup(runs: GroupResult[]): GroupResult {
  const all = <T>(pick: (run: GroupResult) => T[]): T[][] => runs.map(pick);
  const problems = gather<Problem>(
    all((run) => run.problems),
    (problem) => JSON.stringify(problem),
  ).map(([problem]) => problem);
  // A contestant that was wrong once has no figures, nor have its clocks.
  const sound = ({ name }: Measurement): boolean => !problems.some((each) => `${name}: `.startsWith(`${each.name}: `));
  return {
    ...runs[0],
    measurements: gather(all((run) => run.measurements.filter(sound))).map((each) => ({
      ...each[0],
      ...summarize(each.map(({ median }) => median)),
    })),
    targets: gather(all((run) => run.targets)).map((each) => judge(medianRatio(each, runs.length), each[0].bound)),
    comparisons: gather(all((run) => run.comparisons ?? [])).map((each) => medianRatio(each, runs.length)),
    problems,
  };
}

/** One report for several runs of the same groups. A measurement's samples are then the runs' medians. */
export function combineRuns(runs: Report[]): Report {
  if (runs.length === 1) return runs[0];
  return { ...runs[0], runs: runs.length, groups: gather(runs.map(({ groups }) => groups)).map(combineGroup) };
}
