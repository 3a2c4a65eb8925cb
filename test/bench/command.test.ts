import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test, vi } from 'vitest';
import { parseReport, regressions } from '../../bench/compare.js';
import { GROUPS } from '../../bench/groups/index.js';
import { main } from '../../bench/main.js';
import type { Report } from '../../bench/types.js';

const directory = await mkdtemp(join(tmpdir(), 'clipspace-bench-'));
const [json, svg] = ['run.json', 'run.svg'].map((name) => join(directory, name));
const log = vi.spyOn(console, 'log').mockImplementation(() => {});
const error = vi.spyOn(console, 'error').mockImplementation(() => {});
afterEach(() => vi.clearAllMocks());
afterAll(() => rm(directory, { recursive: true }));

test('every default group gives valid results in Chrome, and a saved run is compared', async () => {
  const small = ['--points', '5001', '--repeats', '1'];
  const code = await main([...small, '--json', json, '--svg', svg]);
  expect(error.mock.calls).toEqual([]);
  const report: Report = JSON.parse(await readFile(json, 'utf8'));
  // These need laspy, which a machine may lack.
  const needsLaspy = ({ name }) => /^laspy|LAZ/.test(name);
  const problems = report.groups.flatMap((group) => group.problems);
  expect(problems.filter((each) => !(needsLaspy(each) && each.kind === 'unavailable'))).toEqual([]);
  expect(code).toBe(0);
  expect(report.groups.map(({ name }) => name)).toEqual(GROUPS.filter((g) => !g.optional).map(({ name }) => name));
  const ratios = report.groups.flatMap(({ targets, comparisons }) => [...targets, ...comparisons]);
  expect(ratios.filter((each) => each.ratio === null && !needsLaspy(each))).toEqual([]);
  expect(report.groups.find(({ name }) => name === 'command')?.measurements.map(({ unit }) => unit)).toEqual([
    'ms',
    'bytes',
  ]);
  expect(await readFile(svg, 'utf8')).toContain(report.environment.adapter);

  const all = report.groups.flatMap(({ measurements }) => measurements);
  const upload = (key) => all.find(({ name }) => name === `webgpu, an upload${key}`);
  expect([upload(': serial waits').median, upload(': submits').median]).toEqual([1, 1]);
  expect(upload(': kernel time').traffic).toBe(12 * 5001 + 20 * upload('').visible);

  // Nothing is slow enough to pass this tolerance, so it finds only what is no longer measured.
  const released = parseReport(await readFile(new URL('released.json', import.meta.url), 'utf8'), 'released.json');
  expect(regressions(released, report, Infinity)).toEqual([]);

  const { measurements } = report.groups.find(({ name }) => name === 'small') ?? expect.unreachable();
  measurements.push({ ...measurements[0], name: 'retired' });
  await writeFile(json, JSON.stringify(report));
  expect(await main([...small, '--only', 'small', '--compare', json])).toBe(1);
  expect(log).toHaveBeenCalledWith('REGRESSION  small, retired: no longer measured');
});

test('several runs of one group are saved as their medians', async () => {
  expect(await main(['--repeats', '1', '--only', 'small', '--runs', '2', '--json', json])).toBe(0);
  const { runs, groups }: Report = JSON.parse(await readFile(json, 'utf8'));
  expect([runs, groups.map(({ name }) => name)]).toEqual([2, ['small']]);
  const [{ measurements, targets }] = groups;
  const [wasm, loop] = ['wasm', 'bare loop'].map((name) => measurements.find((m) => m.name === name).samples);
  expect(targets[0].ratio).toBeCloseTo((wasm[0] / loop[0] + wasm[1] / loop[1]) / 2, 9);
  expect(log).toHaveBeenCalledWith(expect.stringMatching(/met in \d of 2 runs.*\n +webgpu's time over the bare loop/));
});

test('an unknown group is refused, with the known ones', async () => {
  expect(await main(['--only', 'cpu,gpu'])).toBe(2);
  expect(error).toHaveBeenCalledWith(expect.stringMatching(/no group 'gpu'.*webgpu/));
});

// Last, since it leaves this process with a navigator.
test.runIf(process.platform === 'linux')('--lavapipe measures on that driver', async () => {
  expect(await main(['--lavapipe', '--points', '5001', '--repeats', '1', '--only', 'small', '--json', json])).toBe(0);
  const { environment, groups }: Report = JSON.parse(await readFile(json, 'utf8'));
  expect(environment.adapter).toContain('llvmpipe');
  expect(groups[0].measurements.find(({ name }) => name === 'webgpu: serial waits').median).toBe(1);
});
