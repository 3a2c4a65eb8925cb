import { grouped } from '../src/core/errors.js';
import type { GroupResult, Measurement, Report, Target } from './types.js';

/** Three significant digits, or every whole one. */
export function digits(value: number): string {
  return value >= 100 ? grouped(Math.round(value)) : value.toPrecision(3);
}

export function quantity(value: number, unit: Measurement['unit']): string {
  if (unit === 'bytes') return `${digits(value / 2 ** 20)} MiB`;
  return value < 0.1 ? `${digits(1000 * value)} µs` : `${digits(value)} ms`;
}

/** Millions of points a second. */
export function throughput(points: number, ms: number): number {
  return points / ms / 1000;
}

export function formatHeading({ environment: { adapter, browser, cpus }, settings }: Report): string {
  return [
    `adapter  ${adapter}`,
    `browser  ${browser}, ${cpus} CPUs`,
    `run      ${grouped(settings.points)} points, ${settings.repeats} repeats, ${settings.shape ?? 'automatic'} kernel shape`,
  ].join('\n');
}

function formatTarget({ name, bound, ratio, met }: Target): string {
  const wanted = 'atLeast' in bound ? `at least ${bound.atLeast}` : `at most ${bound.atMost}`;
  return `${met ? 'met   ' : 'MISSED'}  ${name}: ${ratio === null ? 'not measured' : `${digits(ratio)}x`} (${wanted}x)`;
}

function cells({ name, unit, median, low, high, samples, points, visible }: Measurement): string[] {
  return [
    name,
    quantity(median, unit),
    samples.length > 1 ? `${quantity(low, unit)} to ${quantity(high, unit)}` : '',
    points ? grouped(points) : '',
    points && visible !== undefined ? `${digits((100 * visible) / points)}%` : '',
    points ? digits(throughput(points, median)) : '',
  ];
}

export function formatGroup({ name, title, measurements, targets, problems }: GroupResult): string {
  const rows = [['', 'median', 'quartiles', 'points', 'visible', 'Mpoints/s'], ...measurements.map(cells)];
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const table = rows.map((row) => row.map((cell, i) => cell[i ? 'padStart' : 'padEnd'](widths[i])).join('   '));
  const lines = [
    ...(measurements.length > 0 ? table : []),
    ...problems.map((problem) => `${problem.kind.toUpperCase()}  ${problem.name}: ${problem.message}`),
    ...targets.map(formatTarget),
  ];
  return [`${name}: ${title}`, ...lines.map((line) => `  ${line}`.trimEnd())].join('\n');
}

export function formatSummary({ groups }: Report): string {
  const targets = groups.flatMap((group) => group.targets);
  const problems = groups.flatMap((group) => group.problems);
  const failed = problems.filter(({ kind }) => kind === 'failed').length;
  const met = targets.filter((target) => target.met).length;
  return `${met} of ${targets.length} targets met; ${failed} failed, ${problems.length - failed} unavailable`;
}
