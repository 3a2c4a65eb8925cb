// What the suite asks of each operation. An operation that is missing here is a type error.
import type { OperationName } from '../src/core/operations.js';
import type { CompareOptions } from '../src/reference/compare/compare.js';
import {
  cube,
  farAway,
  indexed,
  instanced,
  interleaved,
  type Scene,
  specks,
  threeViews,
  throughLens,
  withNonFinite,
  withPlanes,
  withRegion,
} from './scenes.js';

export interface Case {
  name: string;
  scene(): Scene;
  options?: Omit<CompareOptions, 'uploaded'>;
  /** How the geometry reaches the kernels. Default: as an argument of the engine's method. */
  through?: 'upload' | 'recorder';
  /** Whether it makes the software shape's loops run their longest. */
  long?: boolean;
  /** Whether every engine does it on the CPU, so that it says nothing of a device. */
  onHost?: boolean;
}

type Cases = [Case, ...Case[]];

const COMMON: Cases = [
  { name: 'float32, with NaN and infinity', scene: () => withNonFinite(specks()) },
  { name: 'interleaved, with extra planes', scene: () => withPlanes(interleaved(cube())) },
  { name: 'float64 far from the origin', scene: () => farAway(cube()) },
  { name: 'an upload in three views', scene: () => threeViews(specks()), through: 'upload' },
  { name: 'an upload of float64', scene: () => farAway(specks()), through: 'upload' },
  { name: 'many small instances', scene: () => instanced(24, 501) },
  { name: 'instances of an upload', scene: () => instanced(2058, 9), through: 'upload' },
];

const LENSES: Cases = [
  { name: 'a Brown-Conrady lens', scene: () => throughLens(cube(), 'brown-conrady') },
  { name: 'a fisheye lens', scene: () => throughLens(cube(), 'fisheye') },
  { name: 'a panorama', scene: () => throughLens(cube(3006), 'equirectangular') },
];

const SPATIAL: Case = {
  name: 'a region of a spatial upload',
  scene: () => withRegion(cube()),
  through: 'upload',
  options: { order: 'spatial' },
};

const RECORDER: Case = { name: 'a recorder', scene: () => withPlanes(cube()), through: 'recorder' };

export const CASES: Record<OperationName, Cases> = {
  transform: [...COMMON, ...LENSES, RECORDER, { name: 'clip space', scene: cube, options: { space: 'clip' } }],
  project: [
    ...COMMON,
    ...LENSES,
    RECORDER,
    SPATIAL,
    { name: 'a million points', scene: () => cube(1_000_003), long: true },
  ],
  clipLines: [
    ...COMMON,
    RECORDER,
    { name: 'a recorder with a fisheye lens', scene: () => throughLens(cube(606), 'fisheye'), through: 'recorder' },
    { name: 'a strip with 16-bit indices', scene: () => indexed(cube(), Uint16Array), options: { topology: 'strip' } },
  ],
  clipTriangles: [
    ...COMMON,
    { ...RECORDER, name: 'a recorder with indices', scene: () => indexed(withPlanes(cube()), Uint16Array) },
    {
      name: 'back faces culled, with 32-bit indices',
      scene: () => indexed(cube(), Uint32Array),
      options: { cull: 'back' },
    },
    // Mesa's CPU driver ends a long loop early, and says nothing.
    { name: '100,000 large triangles and three extra planes', scene: () => withPlanes(cube(300_000)), long: true },
  ],
  rasterizeTriangles: [
    { name: 'small triangles', scene: specks, options: { cull: 'none' } },
    { name: 'large triangles', scene: () => cube(150), options: { cull: 'none' } },
  ],
  cull: [
    { name: 'with extra planes', scene: () => withPlanes(instanced(24, 7001)), onHost: true },
    { ...RECORDER, scene: () => withPlanes(instanced(24, 3001)) },
  ],
  rasterize: [
    ...COMMON,
    ...LENSES,
    {
      ...RECORDER,
      name: 'a recorder with instances and wide points',
      scene: () => instanced(2058, 9),
      options: { pointSize: 2 },
    },
    SPATIAL,
    { name: 'wide points, keeping the farthest', scene: cube, options: { pointSize: 3, keep: 'greatest' } },
  ],
};
