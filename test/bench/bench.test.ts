import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Bench, summarize } from '../../bench/bench.js';
import { formatGroup } from '../../bench/format.js';

test('summarize gives the median and quartiles', () => {
  expect(summarize([100, 1, 4, 2, 3])).toMatchObject({ low: 2, median: 3, high: 4 });
  expect(summarize([10, 20])).toMatchObject({ low: 12.5, median: 15, high: 17.5 });
});

describe('a race, on a clock that only the contestants move', () => {
  let now: number;
  let log: string[];
  let bench: Bench;
  beforeEach(() => {
    [now, log, bench] = [0, [], new Bench({ points: 1, repeats: 3 })];
    vi.spyOn(performance, 'now').mockImplementation(() => now);
  });
  afterEach(() => vi.restoreAllMocks());

  const taking = (name: string, ms: number, more = {}) => ({
    name,
    start: () => ({
      run: () => {
        now += ms;
        log.push(name);
      },
      check: () => {
        now += 1000;
        return undefined;
      },
      ...more,
    }),
  });
  const medians = () => Object.fromEntries(bench.measurements.map(({ name, median }) => [name, median]));

  test('interleaves after warming up, and leaves validation out of the time', async () => {
    await bench.race([taking('a', 30), taking('b', 60)]);
    expect(log.join('')).toBe('aabbababab');
    expect(medians()).toEqual({ a: 30, b: 60 });
  });

  test('batches short calls, and reports clocks for one call', async () => {
    const clocks = { half: () => log.length / 128, unused: () => 0 };
    await bench.race([taking('a', 1 / 64, { clocks })]);
    expect(log.length).toBeGreaterThan(3 * 20 * 64);
    expect(medians()).toEqual({ a: 1 / 64, 'a: half': 1 / 128 });
  });

  test('gives a slow case fewer samples and inspections, but three and one at least', async () => {
    const inspect = async () => {
      now += 300;
      return [{ key: 'waits', unit: 'count', value: 2 }];
    };
    await bench.race([taking('quick', 30), taking('slow', 300, { inspect }), taking('slowest', 5000)], 9);
    const counts = Object.fromEntries(bench.measurements.map(({ name, samples }) => [name, samples.length]));
    expect(counts).toEqual({ quick: 9, slow: 5, 'slow: waits': 2, slowest: 3 });
    expect(medians()).toMatchObject({ slow: 300, 'slow: waits': 2 });
  });

  test('holds ratios to their bounds, against the fastest of a list', async () => {
    await bench.race([taking('ours', 30), taking('slow', 300), taking('quick', 60)]);
    bench.target('low', ['slow', 'quick'], 'ours', { atLeast: 5 });
    bench.target('high', 'slow', 'ours', { atLeast: 5 });
    bench.target('ceiling', 'quick', 'ours', { atMost: 1.5 });
    expect(bench.targets.map(({ ratio, met }) => [ratio, met])).toEqual([
      [2, false],
      [10, true],
      [2, false],
    ]);
  });

  test('reports a contestant that cannot start or is wrong, and misses its targets', async () => {
    const close = vi.fn();
    const absent = { name: 'absent', start: () => Promise.reject(new Error('no adapter')) };
    const wrong = taking('wrong', 30, { check: () => Promise.reject(new Error('off by one')), close });
    await bench.race([absent, wrong, taking('right', 30)]);
    bench.target('speed', ['absent', 'right'], 'right', { atMost: 2 });
    expect(medians()).toEqual({ right: 30 });
    expect(close).toHaveBeenCalledOnce();
    const text = formatGroup({ name: 'group', title: 'Title', ...bench });
    expect(text).toContain('UNAVAILABLE  absent: no adapter');
    expect(text).toContain('FAILED  wrong: off by one');
    expect(text).toContain('MISSED  speed: not measured');
  });
});
