import type { View } from 'clipspace';
import { createRecorder } from 'clipspace/gpu';
import { outlineOf } from '../clipping/rig.js';
import { type Gpu, readBack } from '../render/gpu.js';
import { EYE } from './cameras.js';
import { createPipelines } from './pipelines.js';
import { ROCKS, rock, scatterRocks } from './ring.js';
import { createScreen } from './screen.js';

/** A frustum's six walls as triangles, and then its twelve edges and the four rays from its eye. */
const [WALL_VERTICES, EDGE_VERTICES] = [36, 32];

export interface Frame {
  /** The camera that culls, in the ring's own space. */
  culling: View;
  /** The same in the space that stands still, and the camera that watches it. */
  inside: View;
  outside: View;
  turn: number;
  /** Whether the first canvas shows `inside`. */
  aboard: boolean;
}

export interface Renderer {
  /** How many of the rocks are marked from outside. */
  dots: number;
  /** Settles when the device has finished the frame. */
  draw(frame: Frame): Promise<{ drawn: number; recordMs: number }>;
}

/** The matrices go to the device once, and only the number of survivors ever comes back. */
export async function createRenderer({ device, software }: Gpu, canvases: HTMLCanvasElement[]): Promise<Renderer> {
  const { samples, dots, dustOpacity } = software
    ? { samples: 1, dots: 50_000, dustOpacity: 0.85 }
    : { samples: 4, dots: ROCKS, dustOpacity: 0.35 };
  const [culler, { layout, pipelines }] = await Promise.all([
    createRecorder(device, { operation: 'cull', capacity: ROCKS }),
    createPipelines(device, samples),
  ]);
  const { STORAGE, VERTEX, INDEX, COPY_DST } = GPUBufferUsage;
  const upload = (label: string, usage: number, data: ArrayBufferView<ArrayBuffer>): GPUBuffer => {
    const buffer = device.createBuffer({ label, size: data.byteLength, usage: usage | COPY_DST });
    device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  };
  const shape = rock();
  const positions = upload('rock positions', VERTEX, shape.positions);
  const indices = upload('rock indices', INDEX, shape.indices);
  const outline = upload('frustum', VERTEX, new Float32Array(3 * (WALL_VERTICES + EDGE_VERTICES)));
  const matrices = device.createBuffer({ label: 'matrices', size: 64 * ROCKS, usage: STORAGE, mappedAtCreation: true });
  scatterRocks(new Float32Array(matrices.getMappedRange()));
  matrices.unmap();
  const bounds = {
    box: [-1, -1, -1, 1, 1, 1],
    instances: { buffer: matrices, count: ROCKS },
    indexCount: shape.indices.length,
  };
  const screens = canvases.map((canvas) => createScreen(device, canvas, { layout, matrices, samples, dustOpacity }));

  const drawScene = (pass: GPURenderPassEncoder): void => {
    pass.setPipeline(pipelines.sky);
    pass.draw(4);
    pass.setPipeline(pipelines.rock);
    pass.setVertexBuffer(0, positions);
    pass.setVertexBuffer(1, culler.sources);
    pass.setIndexBuffer(indices, 'uint16');
    pass.drawIndexedIndirect(culler.indirect, 0);
  };

  const drawOverlay = (pass: GPURenderPassEncoder, watched: View): void => {
    const { walls, edges, rays } = outlineOf(watched, EYE);
    device.queue.writeBuffer(outline, 0, Float32Array.of(...walls, ...edges, ...rays));
    pass.setPipeline(pipelines.dust);
    pass.draw(dots);
    pass.setVertexBuffer(0, outline);
    pass.setPipeline(pipelines.wall);
    pass.draw(WALL_VERTICES);
    pass.setPipeline(pipelines.edge);
    pass.draw(EDGE_VERTICES, 1, WALL_VERTICES);
  };

  return {
    dots,
    async draw({ culling, inside, outside, turn, aboard }) {
      const encoder = device.createCommandEncoder({ label: 'frame' });
      const start = performance.now();
      culler.record(encoder, bounds, culling);
      const recordMs = performance.now() - start;
      for (const [i, view] of (aboard ? [inside, outside] : [outside, inside]).entries()) {
        const pass = screens[i](encoder, view, turn);
        drawScene(pass);
        if (view === outside) drawOverlay(pass, inside);
        pass.end();
      }
      device.queue.submit([encoder.finish()]);
      // The second argument of an indexed draw is its number of instances.
      const [drawn] = await readBack(device, 4, (copy, to) => copy.copyBufferToBuffer(culler.indirect, 4, to, 0, 4));
      return { drawn, recordMs };
    },
  };
}
