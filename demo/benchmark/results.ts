import { drawChart } from '../../bench/chart.js';
import { digits, quantity } from '../../bench/format.js';
import type { GroupResult, Ratio, Report, Target } from '../../bench/types.js';
import { h } from '../ui/dom.js';

function badge(text: string, kind: 'good' | 'poor' | 'bad'): HTMLElement {
  return h('span', { className: `badge ${kind}` }, text);
}

function ratioText({ name, ratio }: Ratio, ...notes: HTMLElement[]): HTMLElement {
  return h('span', {}, `${name}: `, h('strong', {}, ratio === null ? 'not measured' : `${digits(ratio)}×`), ...notes);
}

function targetItem(target: Target): HTMLElement {
  const { bound, met } = target;
  const wanted = 'atLeast' in bound ? `at least ${bound.atLeast}×` : `at most ${bound.atMost}×`;
  const text = ratioText(target, h('span', { className: 'muted' }, ` (${wanted})`));
  return h('li', {}, met ? badge('Met', 'good') : badge('Missed', 'poor'), text);
}

function groupCard({ title, measurements, targets, comparisons = [], problems }: GroupResult): HTMLElement {
  const troubles = problems.map(({ name, kind, message }) =>
    h('li', {}, kind === 'failed' ? badge('Failed', 'bad') : badge('Skipped', 'poor'), `${name}: ${message}`),
  );
  // The chart has only what has a throughput.
  const others = measurements
    .filter(({ points }) => !points)
    .map(({ name, median, unit }) => h('li', { className: 'muted' }, `${name}: ${quantity(median, unit)}`));
  return h(
    'section',
    { className: 'sheet' },
    h('h2', {}, title),
    h(
      'ul',
      {},
      ...troubles,
      ...targets.map(targetItem),
      ...comparisons.map((each) => h('li', {}, ratioText(each))),
      ...others,
    ),
  );
}

export function summaryOf({ groups }: Report): string {
  const targets = groups.flatMap((group) => group.targets);
  const failed = groups.flatMap((group) => group.problems).filter(({ kind }) => kind === 'failed').length;
  const measured = groups.some((group) => group.measurements.length > 0);
  const verdict = failed
    ? `${failed} failed validation or broke.`
    : measured
      ? 'Every result was validated.'
      : 'Nothing could run.';
  return targets.length
    ? `${verdict} ${targets.filter(({ met }) => met).length} of ${targets.length} targets met.`
    : verdict;
}

export function resultsOf(report: Report): HTMLElement[] {
  // The style sheet shows the one that fits.
  const charts = (['wide', 'narrow'] as const).map((layout) => {
    const chart = new DOMParser().parseFromString(drawChart(report, layout), 'image/svg+xml').documentElement;
    return h('div', { className: `sheet chart ${layout}` }, chart);
  });
  return [...charts, ...report.groups.map(groupCard)];
}
