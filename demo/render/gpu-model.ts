import type { View } from 'clipspace';
import { composeView, worldMatrix } from 'clipspace/camera';
import { createRecorder, type GpuGeometry, type Recorder } from 'clipspace/gpu';
import type { Model } from '../model/model.js';
import { RAMP } from '../model/ramp.js';
import { readBack } from './gpu.js';

type AnyRecorder = Recorder<'project'> | Recorder<'clipTriangles'>;

/** Cutting makes more triangles than it takes, so a mesh gets this much room beyond its need. */
const withRoom = (triangles: number): number => Math.ceil(1.1 * triangles) + 1024;

function recorderFor(device: GPUDevice, model: Model, needed: number): Promise<AnyRecorder> {
  if (!model.indices) return createRecorder(device, { operation: 'project', capacity: needed, clipPlanes: true });
  return createRecorder(device, {
    operation: 'clipTriangles',
    capacity: withRoom(needed),
    indexFormat: 'uint32',
    clipPlanes: true,
  });
}

/** A model on the device, and the recorder that finds what is visible of it. */
export class GpuModel {
  readonly #geometry: GpuGeometry;
  readonly #colors: GPUBuffer;
  readonly #world: Float64Array;
  #painted?: Uint32Array;

  static async create(device: GPUDevice, model: Model): Promise<GpuModel> {
    const recorder = await recorderFor(device, model, model.indices ? model.indices.length / 3 : model.count);
    return new GpuModel(device, model, recorder);
  }

  private constructor(
    private readonly device: GPUDevice,
    private readonly model: Model,
    private recorder: AnyRecorder,
  ) {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST;
    const upload = (label: string, data: Float32Array | Uint32Array): GPUBuffer => {
      const buffer = device.createBuffer({ label, size: data.byteLength, usage });
      device.queue.writeBuffer(buffer, 0, data as Uint32Array<ArrayBuffer>);
      return buffer;
    };
    const { offsets, count, indices, origin } = model;
    this.#geometry = {
      buffer: upload('offsets', offsets),
      count,
      indices: indices && { buffer: upload('indices', indices), count: indices.length },
    };
    this.#colors = device.createBuffer({ label: 'colors', size: 4 * Math.max(count, RAMP.length), usage });
    this.#world = worldMatrix({ position: origin });
  }

  /** What draw.wgsl binds after the frame. */
  get buffers(): GPUBuffer[] {
    const { buffer, indices } = this.#geometry;
    return [this.#colors, this.recorder.sources, ...(indices ? [indices.buffer, buffer] : [])];
  }

  paint(colors: Uint32Array = RAMP): void {
    if (colors !== this.#painted) this.device.queue.writeBuffer(this.#colors, 0, colors as Uint32Array<ArrayBuffer>);
    this.#painted = colors;
  }

  record(encoder: GPUCommandEncoder, { matrix, viewport, clipPlanes }: View, thinning: number): void {
    const geometry = { ...this.#geometry, stride: 12 * thinning, count: Math.ceil(this.model.count / thinning) };
    // The origin goes into the matrix in float64, which is what keeps survey coordinates steady.
    const view = composeView({ projection: matrix, world: this.#world, viewport });
    const [x, y, z] = this.model.origin;
    const shifted = clipPlanes
      ?.map((plane) => Array.from(plane))
      .map(([a, b, c, d]) => [a, b, c, d + a * x + b * y + c * z]);
    this.recorder.record(encoder, geometry, { ...view, clipPlanes: shifted });
  }

  draw(pass: GPURenderPassEncoder): void {
    const { recorder } = this;
    pass.setVertexBuffer(0, recorder.positions);
    if ('weights' in recorder) pass.setVertexBuffer(1, recorder.weights);
    pass.drawIndirect(recorder.indirect, 0);
  }

  /** Reads the last result's count. If it did not fit, makes room for the next. */
  async settle(): Promise<{ visible: number; complete: boolean }> {
    const { device, recorder } = this;
    const [visible] = await readBack(device, 4, (encoder, to) =>
      encoder.copyBufferToBuffer(recorder.indirect, 16, to, 0, 4),
    );
    const complete = visible <= recorder.capacity;
    if (!complete) {
      this.recorder = await recorderFor(device, this.model, visible);
      recorder.destroy();
    }
    return { visible, complete };
  }

  destroy(): void {
    for (const part of [this.recorder, this.#colors, this.#geometry.buffer, this.#geometry.indices?.buffer]) {
      part?.destroy();
    }
  }
}
