/** The cases on one back end, or in one shape of kernel. */
export interface Run {
  name: string;
  /** The engine's own, which says so if it took plainer kernels. */
  description: string;
  passed: number;
  failures: string[];
}

export interface Report {
  /** The browser or runtime, with its version. */
  host: string;
  /** Missing if WebGPU gave no device. */
  adapter?: string;
  /** What the titles of the cases start with, if not all were run. */
  only?: string;
  runs: Run[];
  /** The median time of `project` on 1,000 points with WebGPU. It is reported, and never judged. */
  smallCallMs?: number;
}

export function conforms({ adapter, runs }: Report): boolean {
  return adapter !== undefined && runs.every(({ passed, failures }) => passed > 0 && failures.length === 0);
}

export function textOf(report: Report): string {
  const { host, adapter = 'none', only, runs, smallCallMs } = report;
  return [
    `clipspace conformance: ${conforms(report) ? 'PASSED' : 'FAILED'}${only ? `, on only the cases that start with "${only}"` : ''}`,
    `Host: ${host}`,
    `Adapter: ${adapter}`,
    ...runs.flatMap(({ name, description, passed, failures }) => [
      `${name}: ${passed} of ${passed + failures.length} right`,
      ...(description ? [`  ${description}`] : []),
      ...failures.map((failure) => `  FAILED ${failure}`),
    ]),
    ...(smallCallMs === undefined ? [] : [`project of 1,000 points on WebGPU: ${smallCallMs.toFixed(1)} ms (median)`]),
  ].join('\n');
}
