// Picking with three-mesh-bvh. Its raycast takes a radius in the world, so a radius in pixels needs a shapecast.
import {
  type Box3,
  BufferAttribute,
  BufferGeometry,
  Frustum,
  Matrix4,
  type Vector3,
  WebGPUCoordinateSystem,
} from 'three';
import { PointsBVH } from 'three-mesh-bvh';
import type { View } from '../../src/core/types.js';
import type { Circle } from '../land.js';
import type { Scene } from '../scenes.js';

const [toClip, narrowed, frustum] = [new Matrix4(), new Matrix4(), new Frustum()];

export function buildTree({ positions }: Scene): PointsBVH {
  return new PointsBVH(new BufferGeometry().setAttribute('position', new BufferAttribute(positions, 3)));
}

/** Visits the boxes in the frustum around the circle, the nearer first, and none that lies behind the best so far. */
export function pickInTree(tree: PointsBVH, view: View, { x, y, radius }: Circle): number | undefined {
  const [across, down] = [view.viewport.width / 2, view.viewport.height / 2];
  // Takes the square around the circle to the whole of clip space.
  narrowed.makeScale(across / radius, down / radius, 1).setPosition((across - x) / radius, (y - down) / radius, 0);
  const m = narrowed.multiply(toClip.fromArray(view.matrix)).elements;
  frustum.setFromProjectionMatrix(narrowed, WebGPUCoordinateSystem);
  let nearest = Infinity;
  let best = -1;
  tree.shapecast({
    boundsTraverseOrder: ({ min, max }: Box3): number =>
      m[3] * (m[3] > 0 ? min.x : max.x) +
      m[7] * (m[7] > 0 ? min.y : max.y) +
      m[11] * (m[11] > 0 ? min.z : max.z) +
      m[15],
    intersectsBounds: (box: Box3, _isLeaf: boolean, leastW = 0): boolean =>
      leastW < nearest && frustum.intersectsBox(box),
    intersectsPoint(point: Vector3, place: number): void {
      const w = m[3] * point.x + m[7] * point.y + m[11] * point.z + m[15];
      if (w >= nearest) return;
      point.applyMatrix4(narrowed);
      if (point.x * point.x + point.y * point.y > 1 || point.z < 0 || point.z > 1) return;
      nearest = w;
      best = place;
    },
  });
  return best < 0 ? undefined : tree.geometry.index?.getX(best);
}
