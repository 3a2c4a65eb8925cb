// The conformance suite. It uses nothing that a browser, Deno or Node lacks.
import { messageOf } from '../src/core/errors.js';
import { OPERATION_NAMES } from '../src/core/operations.js';
import { createEngineWith } from '../src/engine/create.js';
import { isSoftware, nameOf, requestDevice, shapeFor } from '../src/webgpu/device.js';
import type { Shape } from '../src/webgpu/shaders.js';
import { CASES, type Case } from './cases.js';
import { check, type Subject } from './check.js';
import type { Report, Run } from './report.js';
import { cube } from './scenes.js';

export type OnCase = (name: string) => void;
type Filter = (each: Case, title: string) => boolean;

const TIMED_CALLS = 21;

function hostName(): string {
  const agent = globalThis.navigator?.userAgent ?? 'Node';
  return agent.startsWith('Node') ? `Node ${process.versions.node} on ${process.platform}` : agent;
}

/**
 * The hardware shape runs everywhere, and the software shape where the library takes it. On any other adapter that may
 * be software it is forced for the long cases, to show that the library's check of a device keeps them right.
 */
function shapesFor(info: GPUAdapterInfo | undefined): [Shape, Filter][] {
  const shapes: [Shape, Filter][] = [['hardware', () => true]];
  if (shapeFor(info) === 'software') shapes.push(['software', () => true]);
  else if (isSoftware(info) || nameOf(info) === nameOf(undefined)) shapes.push(['software', ({ long }) => !!long]);
  return shapes;
}

/** Runs `work`, and throws if it left an error on the device or gave the device no commands. */
async function onDevice(device: GPUDevice, work: () => Promise<void>): Promise<void> {
  const { queue } = device;
  const { submit } = queue;
  let submitted = 0;
  queue.submit = (commands) => {
    const list = [...commands];
    submitted += list.length;
    return submit.call(queue, list);
  };
  // The device is the suite's alone, so a scope may stay open across an await.
  device.pushErrorScope('validation');
  let error: GPUError | null;
  try {
    await work();
  } finally {
    queue.submit = submit;
    error = await device.popErrorScope();
  }
  if (error) throw new Error(`WebGPU reported: ${error.message}`);
  if (submitted === 0) throw new Error('nothing ran on the device');
}

async function runCases(name: string, gpu: Subject['gpu'], wanted: Filter, onCase: OnCase): Promise<Run> {
  const run: Run = { name, description: '', passed: 0, failures: [] };
  const backend = gpu ? 'webgpu' : 'wasm';
  const engine = await createEngineWith({ backend, device: gpu?.device }, { shape: gpu?.shape }).catch((error) => {
    run.failures.push(`starting: ${messageOf(error)}`);
  });
  if (!engine) return run;
  for (const operation of OPERATION_NAMES) {
    for (const each of CASES[operation]) {
      const title = `${operation}, ${each.name}`;
      if (!wanted(each, title) || (gpu && each.onHost)) continue;
      onCase(`${name}: ${title}`);
      // Lets a page paint.
      await new Promise((resume) => setTimeout(resume));
      try {
        const work = (): Promise<void> => check({ engine, gpu }, operation, each);
        await (gpu ? onDevice(gpu.device, work) : work());
        if (engine.backend !== backend) throw new Error(`it ran on ${engine.backend}`);
        run.passed++;
      } catch (error) {
        run.failures.push(`${title}: ${messageOf(error)}`);
      }
    }
  }
  run.description = engine.description;
  engine.destroy();
  return run;
}

async function timeSmallCall(device: GPUDevice): Promise<number> {
  const { geometry, views } = cube(1000);
  const engine = await createEngineWith({ backend: 'webgpu', device }, {});
  try {
    const times: number[] = [];
    while (times.length < TIMED_CALLS) {
      const start = performance.now();
      await engine.project(geometry, views[0]);
      times.push(performance.now() - start);
    }
    return times.sort((a, b) => a - b)[TIMED_CALLS >> 1];
  } finally {
    engine.destroy();
  }
}

/**
 * Runs every case on WebGPU and on WebAssembly, or those whose titles start with `only`. What goes wrong, a missing
 * adapter included, is in the report.
 */
export async function runSuite(onCase: OnCase = () => {}, only = ''): Promise<Report> {
  const report: Report = { host: hostName(), ...(only && { only }), runs: [] };
  const run = (name: string, gpu: Subject['gpu'], wanted: Filter): Promise<Run> =>
    runCases(name, gpu, (each, title) => title.startsWith(only) && wanted(each, title), onCase);
  let device: GPUDevice | undefined;
  try {
    device = await requestDevice(false);
    report.adapter = `${nameOf(device.adapterInfo)}, ${device.features.has('subgroups') ? 'with' : 'without'} subgroups`;
    for (const [shape, wanted] of shapesFor(device.adapterInfo)) {
      report.runs.push(await run(`WebGPU, ${shape} shape`, { device, shape }, wanted));
    }
    report.smallCallMs = await timeSmallCall(device);
  } catch (error) {
    report.runs.push({ name: 'WebGPU', description: '', passed: 0, failures: [messageOf(error)] });
  } finally {
    device?.destroy();
  }
  report.runs.push(await run('WebAssembly', undefined, ({ through }) => through !== 'recorder'));
  return report;
}
