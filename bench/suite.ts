// What a page needs: describe the machine, and run a group.
import { messageOf } from '../src/core/errors.js';
import { Bench } from './bench.js';
import { requestAdapter } from './device.js';
import type { Group } from './groups/index.js';
import { GROUPS } from './groups/index.js';
import { type GroupResult, REPORT_VERSION, type Report, type Settings } from './types.js';
import { addYardstick, forgetYardstick } from './yardstick.js';

/** A report on this browser, with no groups yet. */
export async function startReport(settings: Settings): Promise<Report> {
  forgetYardstick();
  const adapter = await requestAdapter().then(
    ({ info }) => [info.vendor, info.architecture, info.device, info.description].filter(Boolean).join(' '),
    () => 'none',
  );
  const environment = { adapter, browser: navigator.userAgent, cpus: navigator.hardwareConcurrency };
  return { version: REPORT_VERSION, date: new Date().toISOString(), environment, settings, groups: [] };
}

export function groupNamed(name: string): Group {
  const group = GROUPS.find((group) => group.name === name);
  if (group) return group;
  throw new Error(`there is no group '${name}'; expected one of ${GROUPS.map((group) => group.name).join(', ')}`);
}

/** A group that throws keeps what it had measured, and lists the error as a problem. */
export async function runGroup(name: string, settings: Settings): Promise<GroupResult> {
  const { title, load } = groupNamed(name);
  const bench = new Bench(settings);
  try {
    await (await load()).run(bench);
    await addYardstick(bench);
  } catch (error) {
    bench.problems.push({ name, kind: 'failed', message: messageOf(error) });
  }
  const { measurements, targets, comparisons, problems } = bench;
  return { name, title, measurements, targets, comparisons, problems };
}
