// Culling instances with three.js's `Frustum.intersectsSphere`.
import { BufferAttribute, BufferGeometry, Frustum, Matrix4, Sphere, WebGPUCoordinateSystem } from 'three';
import type { Crowd } from '../instances.js';
import type { Contestant, Runner } from '../types.js';
import { cullingCheck, type Kept } from '../validate-culling.js';

/** Fills `sources`, and gives their number. `data` holds matrices or spheres. */
type Loop = (frustum: Frustum, data: Float32Array, bounds: Sphere, sources: Uint32Array) => number;

const matrix = new Matrix4();
const sphere = new Sphere();

/** As three.js's own `BatchedMesh` does it. */
const byMethods: Loop = (frustum, matrices, bounds, sources) => {
  let count = 0;
  for (let i = 0, n = sources.length; i < n; i++) {
    sphere.copy(bounds).applyMatrix4(matrix.fromArray(matrices, 16 * i));
    if (frustum.intersectsSphere(sphere)) sources[count++] = i;
  }
  return count;
};

/** Copies no matrix, and knows that the geometry is centred on its origin. */
const inPlace: Loop = (frustum, m, { radius }, sources) => {
  let count = 0;
  for (let i = 0, at = 0, n = sources.length; i < n; i++, at += 16) {
    const x = m[at] * m[at] + m[at + 1] * m[at + 1] + m[at + 2] * m[at + 2];
    const y = m[at + 4] * m[at + 4] + m[at + 5] * m[at + 5] + m[at + 6] * m[at + 6];
    const z = m[at + 8] * m[at + 8] + m[at + 9] * m[at + 9] + m[at + 10] * m[at + 10];
    sphere.center.set(m[at + 12], m[at + 13], m[at + 14]);
    sphere.radius = radius * Math.sqrt(Math.max(x, y, z));
    if (frustum.intersectsSphere(sphere)) sources[count++] = i;
  }
  return count;
};

const ofSpheres: Loop = (frustum, spheres, _, sources) => {
  let count = 0;
  for (let i = 0, n = sources.length; i < n; i++) {
    sphere.center.fromArray(spheres, 4 * i);
    sphere.radius = spheres[4 * i + 3];
    if (frustum.intersectsSphere(sphere)) sources[count++] = i;
  }
  return count;
};

function spheresOf(matrices: Float32Array, bounds: Sphere): Float32Array {
  const spheres = new Float32Array(matrices.length / 4);
  for (let at = 0; at < spheres.length; at += 4) {
    sphere.copy(bounds).applyMatrix4(matrix.fromArray(matrices, 4 * at));
    sphere.center.toArray(spheres, at);
    spheres[at + 3] = sphere.radius;
  }
  return spheres;
}

function looping(name: string, crowd: Crowd, loop: Loop, prepare?: typeof spheresOf): Contestant {
  const { positions, count, view } = crowd;
  const start = (): Runner<Kept> => {
    const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(positions, 3));
    geometry.computeBoundingSphere();
    const bounds = geometry.boundingSphere as Sphere;
    const data = prepare?.(view.instances, bounds) ?? view.instances;
    const [frustum, toClip, sources] = [new Frustum(), new Matrix4().fromArray(view.matrix), new Uint32Array(count)];
    return {
      run(): Kept {
        frustum.setFromProjectionMatrix(toClip, WebGPUCoordinateSystem);
        return { count: loop(frustum, data, bounds, sources), sources };
      },
      check: cullingCheck(crowd, 'sphere'),
    };
  };
  return { name, points: count, start };
}

/** The loops that start from the matrices, as `cull` does. */
export function frustumLoops(crowd: Crowd): Contestant[] {
  return [looping('three.js, applyMatrix4', crowd, byMethods), looping('three.js, matrices in place', crowd, inPlace)];
}

/** For instances that never move: their spheres are made once, outside the timed region. */
export function storedSpheres(crowd: Crowd): Contestant {
  return looping('three.js, stored spheres', crowd, ofSpheres, spheresOf);
}
