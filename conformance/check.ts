// Runs one case, and judges its results against float64.
import { OPERATIONS, type OperationName } from '../src/core/operations.js';
import type { Input, Result, View } from '../src/core/types.js';
import type { Engine } from '../src/engine/types.js';
import { compareToReference } from '../src/reference/compare/compare.js';
import type { Recorded } from '../src/webgpu/recorder/types.js';
import type { Shape } from '../src/webgpu/shaders.js';
import type { Case } from './cases.js';
import { recordedResult } from './recorded.js';
import type { Scene } from './scenes.js';

export interface Subject {
  engine: Engine;
  /** What the engine runs on, if that is WebGPU. */
  gpu?: { device: GPUDevice; shape: Shape };
}

type Method = (input: Input, views: View[], options?: object) => Promise<Result[]>;

async function resultsOf(
  { engine, gpu }: Subject,
  operation: OperationName,
  each: Case,
  scene: Scene,
): Promise<Result[]> {
  const { options, through } = each;
  if (through === 'recorder') {
    if (!gpu) throw new Error('a recorder needs WebGPU');
    const asked = { ...options, operation: operation as Recorded };
    return [(await recordedResult(gpu.device, gpu.shape, asked, scene)) as Result];
  }
  const resident = through === 'upload' ? await engine.upload(scene.geometry, each.options) : undefined;
  try {
    return await (engine[operation] as Method)(resident ?? scene.geometry, scene.views, options);
  } finally {
    resident?.destroy();
  }
}

/** Throws, saying what was wrong, unless every result is within the error bound. */
export async function check(subject: Subject, operation: OperationName, each: Case): Promise<void> {
  const scene = each.scene();
  const results = await resultsOf(subject, operation, each, scene);
  for (const [i, view] of scene.views.entries()) {
    const result = results[i];
    const empty = 'count' in result ? result.count === 0 : !result.depth.some(Number.isFinite);
    if (empty) throw new Error(`view ${i} shows nothing`);
    const missing = OPERATIONS[operation].columns.find(({ name }) => !(name in result));
    if (missing) throw new Error(`the result has no ${missing.name}`);
    const options = { ...each.options, uploaded: each.through === 'upload' };
    const { ok, failures, messages } = compareToReference(scene.geometry, view, result, options);
    if (!ok) throw new Error(`${failures} wrong in view ${i}, first: ${messages[0]}`);
  }
}
