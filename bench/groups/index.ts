import type { Bench } from '../bench.js';

export interface Group {
  name: string;
  title: string;
  /** Left out of the default run. */
  optional?: boolean;
  /** Runs in the command's own process, and never in a page. */
  node?: boolean;
  /** Has no case on WebGPU, so `--lavapipe` leaves it out. */
  cpu?: boolean;
  /** On demand, so that listing the groups loads no peer, and a page no Node module. */
  load(): Promise<{ run(bench: Bench): Promise<void> }>;
}

export const GROUPS: readonly Group[] = [
  // First, while nothing is compiled yet.
  { name: 'startup', title: 'From createEngine to the first result', load: () => import('./startup.js') },
  { name: 'webgpu', title: 'WebGPU end to end', load: () => import('./webgpu.js') },
  { name: 'stages', title: 'WebGPU stage by stage', load: () => import('./stages.js') },
  { name: 'waits', title: 'Serial waits for the device', load: () => import('./waits.js') },
  { name: 'tensorflow', title: 'WebGPU and TensorFlow.js', load: () => import('./tensorflow.js') },
  { name: 'cpu', title: 'WebAssembly and JavaScript loops', cpu: true, load: () => import('./cpu.js') },
  { name: 'layouts', title: 'Float64, strides and uploads', cpu: true, load: () => import('./layouts.js') },
  { name: 'threads', title: 'One thread and several', cpu: true, load: () => import('./threads.js') },
  { name: 'small', title: 'A call on 1,000 points', load: () => import('./small.js') },
  { name: 'allocation', title: 'Results reused and newly allocated', load: () => import('./allocation.js') },
  { name: 'culling', title: 'An uploaded terrain in scan order', load: () => import('./culling.js') },
  { name: 'spatial', title: 'A terrain in no order, uploaded spatially', load: () => import('./spatial.js') },
  { name: 'views', title: 'Many views of one upload', load: () => import('./views.js') },
  { name: 'instances', title: 'Many instances of one geometry', load: () => import('./instances.js') },
  { name: 'scaling', title: 'Ten times the points', load: () => import('./scaling.js') },
  { name: 'lines', title: 'Clipping, with a segment counted as a point', load: () => import('./lines.js') },
  { name: 'triangles', title: 'Clipping, with a triangle counted as a point', load: () => import('./triangles.js') },
  { name: 'lens', title: 'Through a Brown-Conrady lens', load: () => import('./lens.js') },
  { name: 'rasterize', title: 'Depth images', load: () => import('./rasterize.js') },
  { name: 'faces', title: 'Depth images, with a triangle counted as a point', load: () => import('./faces.js') },
  { name: 'hidden', title: 'Hidden points', cpu: true, load: () => import('./hidden.js') },
  { name: 'operations', title: 'Every operation on as many vertices', load: () => import('./operations.js') },
  { name: 'ply', title: 'Reading PLY', cpu: true, load: () => import('./ply.js') },
  { name: 'copc', title: 'Reading COPC by view', cpu: true, load: () => import('./copc.js') },
  { name: 'recording', title: "The host's cost of recording a call", load: () => import('./recording.js') },
  { name: 'command', title: 'The command on a large LAS file', node: true, load: () => import('./command.js') },
  { name: 'pipeline', title: 'File to picture, as whole processes', node: true, load: () => import('./pipeline.js') },
  { name: 'color', title: 'A scan coloured from photos', optional: true, node: true, load: () => import('./color.js') },
  { name: 'sweep', title: 'Sizes and visible shares', optional: true, load: () => import('./sweep.js') },
  { name: 'node', title: 'The cpu group in Node', optional: true, node: true, load: () => import('./cpu.js') },
];
