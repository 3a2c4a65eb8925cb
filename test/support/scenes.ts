import { mat4d } from 'wgpu-matrix';

export const SQUARE = { width: 100, height: 100 };
export const IDENTITY = mat4d.identity();

/** At the origin, looking down −z: 90°, near 1, far 100, 100 × 100 pixels. */
export const CAMERA = { matrix: mat4d.perspective(Math.PI / 2, 1, 1, 100), viewport: SQUARE };

/** Like CAMERA with planes at 1 and 2. Every product and sum is exact for small dyadic coordinates. */
export const DYADIC = { matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -2, -1, 0, 0, -2, 0], viewport: SQUARE };

/** The same camera with clip z from −w to w. */
export function inOpenGL(view) {
  const stretch = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 2, 0, 0, 0, -1, 1];
  return { ...view, matrix: mat4d.multiply(stretch, view.matrix), depthRange: 'minus-one-to-one' };
}

export function lookFrom(projection, eye, target, up = [0, 0, 1]) {
  // Plain arrays in, so that no step is rounded to float32.
  return mat4d.multiply(projection, mat4d.lookAt(eye, target, up));
}

/** Seeded numbers from 0 up to 1, with more bits than float32 holds. */
export function random(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}

/** Points in the cube that reaches `radius` from `centre`. By default CAMERA sees about a third. */
export function cloud(count: number, seed = 1, { centre = [0, 0, -3], radius = 5, type = Float32Array } = {}) {
  const next = random(seed);
  const positions = new type(3 * count);
  for (let i = 0; i < positions.length; i++) positions[i] = centre[i % 3] + radius * (2 * next() - 1);
  return positions;
}

export const points = (...list: number[][]) => new Float32Array(list.flat());
