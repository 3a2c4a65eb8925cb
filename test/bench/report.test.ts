import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { judge, summarize } from '../../bench/bench.js';
import { drawChart } from '../../bench/chart.js';
import { checkComparable, parseReport, regressions } from '../../bench/compare.js';
import { formatGroup, formatHeading } from '../../bench/format.js';
import { combineRuns } from '../../bench/runs.js';

const report = (cases: Record<string, number[]>, adapter = 'one', points = 1000) => ({
  version: 1,
  date: '',
  environment: { adapter, browser: 'Chrome', cpus: 2 },
  settings: { points, repeats: 3 },
  groups: [
    {
      name: 'cpu',
      title: 'Loops',
      targets: [],
      problems: [],
      measurements: Object.entries(cases).map(([name, ms]) => ({
        name,
        unit: 'ms' as const,
        points,
        ...summarize(ms),
      })),
    },
  ],
});
const saved = report({ wasm: [9, 10, 11] });

test.each([
  ['slower', { wasm: [19, 20, 21] }, ['cpu, wasm: 10.0 ms became 20.0 ms']],
  ['gone', {}, ['cpu, wasm: no longer measured']],
  ['faster, with a new case', { wasm: [5, 5, 5], more: [99, 99, 99] }, []],
  ['within the tolerance', { wasm: [11, 11, 11] }, []],
  ['within the noise', { wasm: [7, 13, 30] }, []],
])('regressions: %s', (_, cases, expected) => {
  expect(regressions(saved, report(cases), 0.15)).toEqual(expected);
});

test('runs that say nothing about each other are refused', () => {
  expect(() => checkComparable(saved, report({}), ['cpu'])).not.toThrow();
  expect(() => checkComparable(saved, report({}, 'two'), ['cpu'])).toThrow('saved adapter is one');
  expect(() => checkComparable(saved, report({}, 'one', 2000), ['cpu'])).toThrow('saved size is 1,000');
  expect(() => checkComparable(saved, report({}), ['views'])).toThrow('no figures for views');
});

test('only a report of this version is read', () => {
  expect(parseReport(JSON.stringify(saved), 'a.json')).toEqual(saved);
  expect(() => parseReport('{', 'a.json')).toThrow('a.json is not JSON');
  expect(() => parseReport('null', 'a.json')).toThrow('not a benchmark report');
  expect(() => parseReport('{"version":1,"groups":[]}', 'a.json')).toThrow('not a benchmark report');
  expect(() => parseReport('{"version":99}', 'a.json')).toThrow('version 99');
});

test('the chart names the adapter, and draws twice the speed twice as long', () => {
  const svg = drawChart(report({ wasm: [10], loop: [20] }, 'A<B'));
  expect(svg).toContain('A&#60;B');
  const [fast, slow] = [...svg.matchAll(/<rect x=.*? width="(\d+)"/g)].map((match) => Number(match[1]));
  expect(fast).toBe(2 * slow);
});

function runOf(wasm, loop, problems = []) {
  const run = report(wasm ? { wasm: [wasm, wasm, 99], loop: [loop] } : { loop: [loop] });
  const speed = { name: 'speed', ratio: wasm ? loop / wasm : null };
  Object.assign(run.groups[0], { targets: [judge(speed, { atLeast: 2.5 })], comparisons: [speed], problems });
  return run;
}

test('several runs give the median of their ratios, not the ratio of their medians', () => {
  const combined = combineRuns([runOf(10, 30), runOf(20, 20), runOf(40, 160)]);
  const [{ measurements, targets, comparisons }] = combined.groups;
  expect(measurements.map(({ median, samples }) => [median, samples])).toEqual([
    [20, [10, 20, 40]],
    [30, [30, 20, 160]],
  ]);
  expect(targets).toMatchObject([{ ratio: 3, met: true }]);
  expect(comparisons).toEqual([{ name: 'speed', ratio: 3, ratios: [3, 1, 4] }]);
  expect(formatHeading(combined)).toContain('3 whole runs');
  expect(formatGroup(combined.groups[0])).toContain(
    'met     speed: 3.00x (at least 2.5x; met in 2 of 3 runs; each run: 3.00x, 1.00x, 4.00x)',
  );
});

test('a target for every run is missed if one run misses it', () => {
  const found = { name: 'speed', ratio: 2, ratios: [2, 1, 4] };
  expect([3, 4].map((atMost) => judge(found, { atMost, everyRun: true }).met)).toEqual([false, true]);
  expect(judge(found, { atMost: 3 }).met).toBe(true);
});

test('a contestant that fails in one run has no figure, and meets no target', () => {
  const failure = { name: 'wasm', kind: 'failed', message: 'wrong' };
  const [group] = combineRuns([runOf(1, 30), runOf(0, 30, [failure]), runOf(1, 30)]).groups;
  expect(group.measurements.map(({ name }) => name)).toEqual(['loop']);
  expect(group.targets).toMatchObject([{ ratio: null, met: false }]);
  expect(group.problems).toEqual([failure]);
});

test('a report that release 0.1.0 saved opens whole, and is compared with several runs', () => {
  const json = readFileSync(new URL('released.json', import.meta.url), 'utf8');
  const released = parseReport(json, 'released.json');
  expect(released).toEqual(JSON.parse(json));
  expect(formatGroup(released.groups[0])).toMatch(/MISSED .*: 0\.333x \(at least 2x\)$/);
  const now = (wasm) => {
    const run = report({ wasm: [wasm], webgpu: [100], 'depth-buffer loop': [3] }, released.environment.adapter, 2001);
    run.groups[0].name = 'rasterize';
    return run;
  };
  const slower = combineRuns([19, 20, 21].map(now));
  checkComparable(released, slower, ['rasterize']);
  expect(regressions(released, slower, 0.15)).toEqual(['rasterize, wasm: 9.89 ms became 20.0 ms']);
  expect(regressions(released, combineRuns([9, 10, 30].map(now)), 0.15)).toEqual([]);
});
