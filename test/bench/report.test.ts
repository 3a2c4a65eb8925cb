import { expect, test } from 'vitest';
import { summarize } from '../../bench/bench.js';
import { drawChart } from '../../bench/chart.js';
import { checkComparable, parseReport, regressions } from '../../bench/compare.js';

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
