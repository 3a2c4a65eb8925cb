import { mat4d, vec3d } from 'wgpu-matrix';
import type { Geometry, View } from '../src/core/types.js';
import type { Settings } from './types.js';
import { countVisible } from './validate.js';

/** Packed x, y, z and a view of them with a plain viewport, which is all that the peers handle. */
export interface Scene {
  positions: Float32Array<ArrayBuffer>;
  count: number;
  view: View;
  /** Of a mesh, whose `count` is that of its triangles. */
  indices?: Uint32Array<ArrayBuffer>;
  /** What the engine is given instead: the same picture in another layout. */
  given?: { geometry: Geometry; view: View };
}

/** `count` unindexed segments or triangles. */
export interface Soup extends Scene {
  corners: 2 | 3;
}

type Vec3 = [number, number, number];

export function camera(eye: Vec3, target: Vec3, near: number, far: number): View {
  const viewport = { width: 1920, height: 1080 };
  const projection = mat4d.perspective(Math.PI / 3, viewport.width / viewport.height, near, far);
  return { matrix: mat4d.multiply(projection, mat4d.lookAt(eye, target, [0.2, 1, 0])), viewport };
}

/** Uniform from -1 to 1, by xorshift32 from a fixed seed. */
export function seeded(): () => number {
  let state = 0x2545f491;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}

function randomPositions(count: number): Float32Array<ArrayBuffer> {
  const positions = new Float32Array(3 * count);
  const random = seeded();
  for (let i = 0; i < positions.length; i++) positions[i] = random();
  return positions;
}

/** Backs a camera out through the cube, askew so that no matrix element is zero, until it sees `share` of it. */
export function viewOfCube(share: number): View {
  const from = (distance: number): View =>
    camera([0.28 * distance, 0.2 * distance, 0.94 * distance], [-2.8, -2, -9.4], 0.1, 10);
  let [near, far] = [-2, 4];
  const probes = 20_000;
  const positions = randomPositions(probes);
  for (let i = 0; i < 16 && share < 1; i++) {
    const middle = (near + far) / 2;
    if (countVisible(positions, from(middle)) < share * probes) near = middle;
    else far = middle;
  }
  return from(far);
}

/** Points in no order, so that neither a branch predictor nor a block's bounds can help. */
export function randomCloud(count: number, share = 1 / 3): Scene {
  return { positions: randomPositions(count), count, view: viewOfCube(share) };
}

let main: Scene | undefined;

/** The scene that most groups share. */
export function mainCloud({ points }: Settings): Scene {
  if (main?.count !== points) main = randomCloud(points);
  return main;
}

export function firstOf({ positions, view }: Scene, count: number): Scene {
  return { positions: positions.subarray(0, 3 * count), count, view };
}

/** The cube as a survey about a kilometre wide, in float64 at UTM coordinates. */
export function asSurvey(scene: Scene): Scene {
  const { positions, view } = scene;
  const centre = [512_345.678, 5_412_345.678, 812.345];
  const metres = 512;
  const geometry = new Float64Array(positions.length);
  for (let i = 0; i < geometry.length; i++) geometry[i] = centre[i % 3] + metres * positions[i];
  const scaled = mat4d.uniformScale(Array.from(view.matrix), 1 / metres);
  return { ...scene, given: { geometry, view: { ...view, matrix: mat4d.translate(scaled, vec3d.negate(centre)) } } };
}

/** The cube as a lidar sweep is stored: x, y, z and an intensity. */
export function asSweep(scene: Scene): Scene {
  const positions = new Float32Array(4 * scene.count);
  const random = seeded();
  for (let i = 0, from = 0; i < positions.length; i++) {
    positions[i] = i % 4 === 3 ? Math.abs(random()) : scene.positions[from++];
  }
  return { ...scene, given: { geometry: { positions, stride: 4 }, view: scene.view } };
}

/** A square raster of hills, row by row, seen from above: all of it, and a patch of 1%. */
export function terrain(side: number): { all: Scene; patch: Scene } {
  const count = side * side;
  const positions = new Float32Array(3 * count);
  const wave = Float64Array.from({ length: side }, (_, i) => Math.sin((40 * i) / side));
  for (let row = 0, at = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      positions[at++] = column;
      positions[at++] = row;
      positions[at++] = 0.005 * side * wave[row] * wave[column];
    }
  }
  const above = (x: number, y: number, height: number): Scene => {
    const view = camera([x * side, y * side, height * side], [x * side, y * side, 0], side / 100, 2 * side);
    return { positions, count, view };
  };
  return { all: above(0.5, 0.5, 1.2), patch: above(0.4, 0.55, 0.065) };
}

/**
 * Small primitives in no order. A share of them crosses one of the six planes; of the rest, half are inside and half
 * beyond one plane. No vertex is so near a plane that its side is in doubt.
 */
export function randomSoup(corners: 2 | 3, count: number, crossing: number): Soup {
  const view = camera([0.8, 0.6, 2.8], [0, 0, 0], 1, 10);
  const toWorld = mat4d.inverse(Array.from(view.matrix));
  const positions = new Float32Array(3 * corners * count);
  const random = seeded();
  const below = (limit: number): number => Math.floor(((random() + 1) / 2) * limit);
  const [centre, point] = [vec3d.create(), vec3d.create()];
  for (let i = 0, at = 0; i < count; i++) {
    const crosses = random() < 2 * crossing - 1;
    const all = 2 ** corners - 1;
    // A bit for each vertex that is outside.
    const outside = crosses ? 1 + below(all - 1) : all * below(2);
    const axis = below(3);
    const side = 2 * below(2) - 1;
    for (let k = 0; k < 3; k++) centre[k] = 0.9 * random();
    for (let corner = 0; corner < corners; corner++) {
      for (let k = 0; k < 3; k++) point[k] = centre[k] + 0.05 * random();
      if (outside) point[axis] = side * (1 + ((outside >> corner) & 1 ? 1 : -1) * (0.03 + 0.02 * random()));
      point[2] = (point[2] + 1) / 2;
      vec3d.transformMat4(point, toWorld, point);
      for (let k = 0; k < 3; k++) positions[at++] = point[k];
    }
  }
  return { positions, count, view, corners };
}
