// Runs a recorder as an app would, and reads its buffers back in the shape of the engine's result.
import { type Description, OPERATIONS } from '../src/core/operations.js';
import { Usage } from '../src/webgpu/buffers.js';
import { createRecorderWith } from '../src/webgpu/recorder/create.js';
import type { Recorded, RecorderOptions } from '../src/webgpu/recorder/types.js';
import type { Shape } from '../src/webgpu/shaders.js';
import type { Scene } from './scenes.js';

/** One triangle cut by six planes and three more gives at most ten. The scenes average far fewer. */
const ROWS_FOR_EACH_VERTEX = 2;
/** A lens makes a polyline of each segment. */
const ROWS_THROUGH_A_LENS = 8;

function boxOf(positions: Float32Array | Float64Array, stride: number): number[] {
  const axes = [0, 1, 2].map((axis) => Array.from(positions).filter((_, i) => i % stride === axis));
  return [Math.min, Math.max].flatMap((best) => axes.map((values) => values.reduce((a, b) => best(a, b))));
}

export async function recordedResult(
  device: GPUDevice,
  shape: Shape,
  options: Omit<RecorderOptions<Recorded>, 'capacity'>,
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
    const { corners, gives, columns }: Description = OPERATIONS[options.operation];
    const { instances: matrices, ...seen } = view;
    const count = positions.length / stride;
    const copies = matrices ? matrices.length / 16 : 1;
    const { width, height } = view.viewport;
    const recorder = await createRecorderWith(
      device,
      {
        ...options,
        capacity:
          gives === 'image'
            ? width * height
            : (view.lens ? ROWS_THROUGH_A_LENS : ROWS_FOR_EACH_VERTEX) * count * copies,
        space: gives === 'instances' ? undefined : 'screen',
        indexFormat: indices && (indices instanceof Uint16Array ? 'uint16' : 'uint32'),
        instances: !!matrices,
        clipPlanes: !!view.clipPlanes,
        lens: !!view.lens,
      },
      shape,
    );
    owned.push(recorder);
    const encoder = device.createCommandEncoder({ label: 'conformance' });
    const geometry = {
      buffer: write(positions),
      count,
      stride: 4 * stride,
      indices: indices && { buffer: write(indices), count: indices.length },
      instances: matrices && { buffer: write(matrices), count: copies },
    };
    recorder.record(encoder, { ...geometry, box: boxOf(positions, stride), indexCount: count }, seen);

    const names = columns.map(({ name }) => (name === 'screen' ? 'positions' : name));
    const readable = (gives === 'image' ? names : [...names, 'indirect']).map((name) => {
      const source = (recorder as unknown as Record<string, GPUBuffer>)[name];
      const copy = buffer(source.size, Usage.MAP_READ);
      encoder.copyBufferToBuffer(source, 0, copy, 0, source.size);
      return copy;
    });
    device.queue.submit([encoder.finish()]);
    await Promise.all(readable.map((copy) => copy.mapAsync(Usage.MAP_READ)));
    const outputs = readable.map((copy) => copy.getMappedRange().slice(0));
    const arraysOf = (rows: number): object =>
      Object.fromEntries(
        columns.map((each, i) => [
          each.name,
          new (each.type as Uint32ArrayConstructor)(outputs[i], 0, rows * each.width),
        ]),
      );
    if (gives === 'image') return { width, height, ...arraysOf(width * height) };

    const draw = new Uint32Array(outputs[columns.length], 0, gives === 'instances' ? 6 : 5);
    const rows = draw[draw.length - 1];
    const expected = gives === 'instances' ? [count, rows, 0, 0, 0, rows] : [rows * corners, 1, 0, 0, rows];
    if (draw.join() !== expected.join()) throw new Error(`the draw arguments are ${draw}`);
    return { count: rows, ...arraysOf(rows) };
  } finally {
    for (const each of owned) each.destroy();
  }
}
