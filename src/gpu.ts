export { createRecorder } from './webgpu/recorder/create.js';
export type {
  GpuBounds,
  GpuGeometry,
  GpuInstances,
  Recorder,
  RecorderOperation,
  RecorderOptions,
} from './webgpu/recorder/types.js';
export { clipWgsl, outcodeWgsl, viewportWgsl } from './webgpu/sources.js';
