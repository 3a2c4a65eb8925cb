// Each expected error would vanish if the declarations had decayed to any.
import { ClipspaceError, createEngine, type Points, type View } from 'clipspace';
import { composeView, perspective } from 'clipspace/camera';
import { createRecorder } from 'clipspace/gpu';
import { readGeometry } from 'clipspace/io';

export async function project(file: Blob, view: View): Promise<Points> {
  const engine = await createEngine();
  // @ts-expect-error: not geometry
  await engine.project('points', view);
  // @ts-expect-error: not a format
  await readGeometry(file, { format: 'doc' });
  return engine.project(await readGeometry(file), view);
}

export function viewOf(width: number, height: number): View {
  // @ts-expect-error: no field of view
  perspective({});
  const projection = perspective({ fovY: 1, aspect: width / height, near: 1, far: 9 });
  return composeView({ projection, viewport: { width, height } });
}

export async function sourcesOn(device: GPUDevice): Promise<GPUBuffer> {
  const recorder = await createRecorder(device, { operation: 'project', capacity: 1 });
  // @ts-expect-error: points have no weights
  recorder.weights;
  return recorder.sources;
}

export const codeOf = (error: unknown): string | false => error instanceof ClipspaceError && error.code;
