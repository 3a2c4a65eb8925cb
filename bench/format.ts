import { grouped } from '../src/core/errors.js';
import { meets } from './bench.js';
import type { GroupResult, Measurement, Ratio, Report, Target } from './types.js';

/** Three significant digits, or every whole one. */
export function digits(value: number): string {
  return value >= 100 ? grouped(Math.round(value)) : value.toPrecision(3);
}

export function quantity(value: number, unit: Measurement['unit']): string {
  if (unit === 'count') return grouped(value);
  if (unit === 'bytes') return `${digits(value / 2 ** 20)} MiB`;
  return value < 0.1 ? `${digits(1000 * value)} µs` : `${digits(value)} ms`;
}

/** Millions of points a second. */
export function throughput(points: number, ms: number): number {
  return points / ms / 1000;
}

export function formatHeading({ environment: { adapter, browser, cpus }, settings, runs }: Report): string {
  return [
    `adapter  ${adapter}`,
    `browser  ${browser}, ${cpus} CPUs`,
    `run      ${grouped(settings.points)} points, ${settings.repeats} repeats, ${settings.shape ?? 'automatic'} kernel shape`,
    ...(runs ? [`figures  medians and quartiles of ${runs} whole runs`] : []),
  ].join('\n');
}

function formatRatio({ name, ratio, ratios }: Ratio, ...notes: string[]): string {
  const times = (value: number | null): string => (value === null ? 'not measured' : `${digits(value)}x`);
  const all = ratios ? [...notes, `each run: ${ratios.map(times).join(', ')}`] : notes;
  return `${name}: ${times(ratio)}${all.length > 0 ? ` (${all.join('; ')})` : ''}`;
}

function formatTarget(target: Target): string {
  const { bound, ratios, met } = target;
  const notes = ['atLeast' in bound ? `at least ${bound.atLeast}x` : `at most ${bound.atMost}x`];
  if (bound.everyRun) notes[0] += ' in every run';
  if (ratios) notes.push(`met in ${ratios.filter((ratio) => meets(ratio, bound)).length} of ${ratios.length} runs`);
  return `${met ? 'met   ' : 'MISSED'}  ${formatRatio(target, ...notes)}`;
}

function cells({ name, unit, median, low, high, samples, points, visible, traffic }: Measurement): string[] {
  return [
    name,
    quantity(median, unit),
    samples.length > 1 && (unit !== 'count' || low < high) ? `${quantity(low, unit)} to ${quantity(high, unit)}` : '',
    points ? grouped(points) : '',
    points && visible !== undefined ? `${digits((100 * visible) / points)}%` : '',
    points ? digits(throughput(points, median)) : '',
    traffic ? digits(traffic / median / 1e6) : '',
  ];
}

export function formatGroup({ name, title, measurements, targets, comparisons = [], problems }: GroupResult): string {
  const rate = measurements.some(({ traffic }) => traffic) ? 'GB/s' : '';
  const rows = [['', 'median', 'quartiles', 'points', 'visible', 'Mpoints/s', rate], ...measurements.map(cells)];
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const table = rows.map((row) => row.map((cell, i) => cell[i ? 'padStart' : 'padEnd'](widths[i])).join('   '));
  const lines = [
    ...(measurements.length > 0 ? table : []),
    ...problems.map((problem) => `${problem.kind.toUpperCase()}  ${problem.name}: ${problem.message}`),
    ...targets.map(formatTarget),
    ...comparisons.map((comparison) => `        ${formatRatio(comparison)}`),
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
