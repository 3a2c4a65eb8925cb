import { grouped } from '../src/core/errors.js';
import { quantity } from './format.js';
import { REPORT_VERSION, type Report } from './types.js';

/** Reads a saved report. Errors start with `name`. */
export function parseReport(json: string, name: string): Report {
  let report: Partial<Report> | null;
  try {
    report = JSON.parse(json);
  } catch (cause) {
    throw new Error(`${name} is not JSON`, { cause });
  }
  if (report?.version !== undefined && report.version !== REPORT_VERSION) {
    throw new Error(`${name} is a report of version ${report.version}; expected ${REPORT_VERSION}. Save a new one`);
  }
  const whole = Array.isArray(report?.groups) && report.groups.every((group) => Array.isArray(group?.measurements));
  if (whole && report?.version && report.environment && report.settings) return report as Report;
  throw new Error(`${name} is not a benchmark report; save one with --json`);
}

/** Throws unless a run of the named groups says something about the saved one. The browser may differ. */
export function checkComparable(saved: Report, current: Report, groups: string[]): void {
  const facts = ({ environment, settings }: Report): Record<string, string> => ({
    adapter: environment.adapter,
    'CPU count': String(environment.cpus),
    size: `${grouped(settings.points)} points`,
    'kernel shape': settings.shape ?? 'automatic',
  });
  const now = facts(current);
  for (const [fact, then] of Object.entries(facts(saved))) {
    if (then !== now[fact])
      throw new Error(`cannot compare: the saved ${fact} is ${then}, and this one is ${now[fact]}`);
  }
  if (!saved.groups.some(({ name, measurements }) => groups.includes(name) && measurements.length > 0)) {
    throw new Error(`cannot compare: the saved run has no figures for ${groups.join(', ')}`);
  }
}

/**
 * A line for each figure that is gone, or whose median rose by more than `tolerance` (a share) with the
 * quartiles of the two runs apart. A single timing has no spread to judge it by, so it is left out.
 */
export function regressions(saved: Report, current: Report, tolerance: number): string[] {
  return current.groups.flatMap((group) =>
    (saved.groups.find(({ name }) => name === group.name)?.measurements ?? []).flatMap((then) => {
      const label = `${group.name}, ${then.name}`;
      const now = group.measurements.find(({ name }) => name === then.name);
      if (!now) return [`${label}: no longer measured`];
      const judged = now.unit !== 'ms' || Math.min(now.samples.length, then.samples.length) > 1;
      const worse = judged && now.median > then.median * (1 + tolerance) && now.low > then.high;
      return worse ? [`${label}: ${quantity(then.median, then.unit)} became ${quantity(now.median, now.unit)}`] : [];
    }),
  );
}
