// Runs a recorder as an app would, and reads its buffers back in the shape of the engine's result.
import { type Description, OPERATIONS } from '../src/core/operations.js';
import { Usage } from '../src/webgpu/buffers.js';
import { createRecorderWith } from '../src/webgpu/recorder/create.js';
import type { RecorderOptions } from '../src/webgpu/recorder/types.js';
import type { Shape } from '../src/webgpu/shaders.js';
import type { Scene } from './scenes.js';

/** One triangle cut by six planes and three more gives at most ten. The scenes average far fewer. */
const ROWS_FOR_EACH_VERTEX = 2;

export async function recordedResult(
  device: GPUDevice,
  shape: Shape,
  options: Omit<RecorderOptions, 'capacity'>,
  { geometry: { positions, stride = 3, indices }, views: [view] }: Scene,
): Promise<object> {
  const owned: { destroy(): void }[] = [];
  const buffer = (size: number, usage: number): GPUBuffer => {
    const made = device.createBuffer({ label: 'conformance', size, usage: usage | Usage.COPY_DST });
    owned.push(made);
    return made;
  };
  const write = (data: ArrayBufferView): GPUBuffer => {
    const made = buffer(data.byteLength, Usage.STORAGE);
    device.queue.writeBuffer(made, 0, data as ArrayBufferView<ArrayBuffer>);
    return made;
  };
  try {
    const count = positions.length / stride;
    const recorder = await createRecorderWith(
      device,
      {
        ...options,
        capacity: ROWS_FOR_EACH_VERTEX * count * (view.lens ? 8 : 1),
        space: 'screen',
        indexFormat: indices && (indices instanceof Uint16Array ? 'uint16' : 'uint32'),
        clipPlanes: !!view.clipPlanes,
        lens: !!view.lens,
      },
      shape,
    );
    owned.push(recorder);
    const encoder = device.createCommandEncoder({ label: 'conformance' });
    const indexList = indices && { buffer: write(indices), count: indices.length };
    recorder.record(encoder, { buffer: write(positions), count, stride: 4 * stride, indices: indexList }, view);

    const { corners, columns }: Description = OPERATIONS[options.operation];
    const names = ['indirect', 'positions', ...columns.slice(1).map(({ name }) => name)];
    const copies = names.map((name) => {
      const source = (recorder as unknown as Record<string, GPUBuffer>)[name];
      const copy = buffer(source.size, Usage.MAP_READ);
      encoder.copyBufferToBuffer(source, 0, copy, 0, source.size);
      return copy;
    });
    device.queue.submit([encoder.finish()]);
    await Promise.all(copies.map((copy) => copy.mapAsync(Usage.MAP_READ)));
    const [indirect, ...outputs] = copies.map((copy) => copy.getMappedRange().slice(0));

    const draw = new Uint32Array(indirect, 0, 5);
    const rows = draw[4];
    if (draw.join() !== [rows * corners, 1, 0, 0, rows].join()) throw new Error(`the draw arguments are ${draw}`);
    const arrays = columns.map(({ name, type, width }, i) => [
      name,
      new (type as Uint32ArrayConstructor)(outputs[i], 0, rows * width),
    ]);
    return { count: rows, ...Object.fromEntries(arrays) };
  } finally {
    for (const each of owned) each.destroy();
  }
}
