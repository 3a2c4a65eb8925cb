// Seeded inputs. Their sizes are no multiple of a workgroup or a tile, and span several of each.
import { randomCloud } from '../bench/scenes.js';
import { calibratedView } from '../src/camera/calibrated.js';
import { multiply } from '../src/camera/mat4.js';
import type { Lens, View } from '../src/core/types.js';

export interface Scene {
  geometry: { positions: Float32Array | Float64Array; stride?: number; indices?: Uint16Array | Uint32Array };
  views: View[];
}

const VIEWPORT = { width: 320, height: 180 };

function translation(x: number, y: number, z: number): number[] {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

function withViews(scene: Scene, change: (view: View) => View | View[]): Scene {
  return { ...scene, views: scene.views.flatMap(change) };
}

/** Vertices all over a cube, a third of them visible. Taken as primitives they are large, and most cross a plane. */
export function cube(vertices = 30_006): Scene {
  const { positions, view } = randomCloud(vertices);
  return { geometry: { positions }, views: [{ ...view, viewport: VIEWPORT }] };
}

/** The cube with each six vertices drawn together, so that most primitives are wholly in or out. */
export function specks(): Scene {
  const { geometry, views } = cube();
  const all = geometry.positions;
  return { geometry: { positions: all.map((value, i) => all[i - (i % 18) + (i % 3)] + value / 20) }, views };
}

/** A five-pointed star, which crosses itself. */
export function withRegion(scene: Scene): Scene {
  return withViews(scene, (view) => {
    const { width, height } = view.viewport;
    const corner = (angle: number): number[] => [
      (width * (1 + Math.sin(angle))) / 2,
      (height * (1 - Math.cos(angle))) / 2,
    ];
    return { ...view, region: [0, 1, 2, 3, 4].flatMap((i) => corner(0.8 * Math.PI * i)) };
  });
}

export function withPlanes(scene: Scene): Scene {
  const clipPlanes = [
    [1, 0.3, 0.1, 0.6],
    [-0.2, -1, 0.3, 0.5],
    [-0.7, 0.6, 0.4, 0.7],
  ];
  return withViews(scene, (view) => ({ ...view, clipPlanes }));
}

/** In float64, where neighbouring float32 numbers are half a unit apart, and the cube is two units wide. */
export function farAway(scene: Scene): Scene {
  const centre = [500_000.1, 5_000_000.2, 300.3];
  const positions = Float64Array.from(scene.geometry.positions, (value, i) => value + centre[i % 3]);
  const back = translation(-centre[0], -centre[1], -centre[2]);
  const moved = { ...scene, geometry: { ...scene.geometry, positions } };
  return withViews(moved, (view) => ({ ...view, matrix: multiply(view.matrix, back) }));
}

/** The second view has moved, and turns the viewport over. The third covers a range. */
export function threeViews(scene: Scene): Scene {
  return withViews(scene, (view) => [
    view,
    {
      matrix: multiply(view.matrix, translation(0.3, -0.2, 0.1)),
      viewport: { ...VIEWPORT, x: 16, y: -8, origin: 'bottom-left' },
    },
    { ...view, range: { first: 1001, count: 5003 } },
  ]);
}

export function throughLens(scene: Scene, model: Lens['model']): Scene {
  const coefficients = {
    'brown-conrady': [-0.2, 0.05, 0.001, -0.002, 0.01],
    fisheye: [0.05, -0.01, 0.003, -0.001],
    unified: [1.2, 0.05, 0.01, 0, 0],
    equirectangular: [],
  }[model];
  const zoom = model === 'equirectangular' ? 0.25 : 1;
  const intrinsics = { fx: 210 * zoom, fy: 215 * zoom, cx: 158.4, cy: 91.2 };
  const worldToCamera = translation(0.1, -0.1, 0.9);
  return {
    ...scene,
    views: [calibratedView({ ...VIEWPORT, ...intrinsics, worldToCamera, lens: { model, coefficients } })],
  };
}

/** Each vertex is followed by two NaNs that must not be read. */
export function interleaved(scene: Scene): Scene {
  const packed = scene.geometry.positions;
  const positions = new Float32Array((packed.length / 3) * 5).fill(Number.NaN);
  for (let i = 0; i < packed.length; i++) positions[5 * Math.floor(i / 3) + (i % 3)] = packed[i];
  return { ...scene, geometry: { positions, stride: 5 } };
}

/** A shader may assume that there is no NaN or infinity, so compilers differ here. */
export function withNonFinite(scene: Scene): Scene {
  const spoilt = [Number.NaN, Infinity, -Infinity];
  const positions = scene.geometry.positions.map((value, i) => (i % 101 === 0 ? spoilt[(i >> 2) % 3] : value));
  return { ...scene, geometry: { ...scene.geometry, positions } };
}

export function indexed(scene: Scene, type: typeof Uint16Array | typeof Uint32Array): Scene {
  const count = scene.geometry.positions.length / 3;
  const indices = new type(count).map((_, i) => (i * 7919) % count);
  return { ...scene, geometry: { ...scene.geometry, indices } };
}

/** A geometry of so many vertices, shrunk, under turned copies of itself that fill the cube. */
export function instanced(vertices: number, count: number): Scene {
  const places = randomCloud(count).positions;
  const instances = new Float32Array(16 * count);
  for (let i = 0; i < count; i++) {
    const [cos, sin] = [0.2 * Math.cos(i), 0.2 * Math.sin(i)];
    instances.set(
      [cos, sin, 0, 0, -sin, cos, 0, 0, 0, 0, i % 3 ? 0.2 : -0.2, 0, ...places.subarray(3 * i, 3 * i + 3), 1],
      16 * i,
    );
  }
  return withViews(cube(vertices), (view) => ({ ...view, instances }));
}
