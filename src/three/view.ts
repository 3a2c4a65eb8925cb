// A camera, and an object's place in the scene, as a View.
import { composeView } from '../camera/compose.js';
import { determinant } from '../camera/mat4.js';
import { describe, numbers } from '../core/check.js';
import { bad } from '../core/errors.js';
import { inInstance } from '../core/instances.js';
import type { Cull, View, Viewport } from '../core/types.js';
import { type Clipping, is, type Material, type ThreeCamera, type ThreeMatrix, type ThreeObject } from './types.js';

const WEBGPU_COORDINATE_SYSTEM = 2001;
/** For FrontSide, BackSide and DoubleSide. */
const CULL_OF_SIDE: Cull[] = ['back', 'front', 'none'];

/** From the root down to `object`. */
function lineage(object: ThreeObject): ThreeObject[] {
  const path: ThreeObject[] = [];
  for (let node: ThreeObject | null = object; node; node = node.parent) path.push(node);
  return path.reverse();
}

/**
 * Gives one object the world matrix that the next render would, without a walk of the scene. three.js's own
 * `updateWorldMatrix(true, false)` misses a static child of a parent that moved.
 */
function refresh(object: ThreeObject): void {
  const path = lineage(object);
  if (!path[0].matrixWorldAutoUpdate) return;
  let moved = false;
  for (const node of path) {
    const flagged = node.matrixWorldNeedsUpdate;
    moved ||= flagged || node.matrixAutoUpdate;
    node.matrixWorldNeedsUpdate = moved;
    node.updateWorldMatrix(false, false);
    // The renderer still needs the flag, for the node's other children.
    node.matrixWorldNeedsUpdate = flagged;
  }
}

function elementsOf({ elements }: ThreeMatrix, field: string): number[] {
  return numbers(elements, field, '16', 16);
}

/** The camera's depth convention. Its flags change before its matrix does, and a clone loses `reversedDepth`. */
function depthOf(camera: ThreeCamera, projection: number[]): Pick<View, 'depthRange' | 'reversedDepth'> {
  const { near = NaN, far = NaN, reversedDepth = false } = camera;
  const openGL = !reversedDepth && camera.coordinateSystem !== WEBGPU_COORDINATE_SYSTEM;
  const lands = (distance: number, depth: number): boolean =>
    Math.abs((projection[14] - distance * projection[10]) / (projection[15] - distance * projection[11]) - depth) <
    1e-9;
  const stated = reversedDepth ? 1 : openGL ? -1 : 0;
  // A custom projection need not fit near and far at all, so only an exact fit to another convention tells.
  const found = [-1, 0, 1].find((depth) => lands(near, depth) && lands(far, depth === 1 ? 0 : 1));
  if (found !== undefined && found !== stated) {
    throw bad(
      'camera.projectionMatrix',
      `has depth ${found} at the near plane, but coordinateSystem and reversedDepth say ${stated}; call updateProjectionMatrix`,
    );
  }
  return { depthRange: openGL ? 'minus-one-to-one' : 'zero-to-one', reversedDepth };
}

/** Four numbers for each plane, in the world. */
function planesOf({ clippingPlanes, clipIntersection }: Clipping, field: string): number[] {
  if (clipIntersection && clippingPlanes && clippingPlanes.length > 1) {
    throw bad(`${field}.clipIntersection`, 'keeps what is inside any plane; a view keeps what is inside all');
  }
  return (clippingPlanes ?? []).flatMap(({ normal, constant }) => [normal.x, normal.y, normal.z, constant]);
}

function clipPlanesOf(object: ThreeObject, materials: Material[], world: number[]): View['clipPlanes'] {
  const [own = [], ...others] = materials.map((material) => planesOf(material, 'object.material'));
  if (others.some((planes) => planes.join() !== own.join())) {
    throw bad('object.material', 'has materials whose clippingPlanes differ; set a drawRange for each');
  }
  const inherited = lineage(object)
    .filter((node) => is(node, 'ClippingGroup') && Reflect.get(node, 'enabled'))
    .flatMap((group) => planesOf(group as Clipping, 'ClippingGroup'));
  const planes = inInstance([...own, ...inherited], Float64Array.from(world), 0);
  if (planes.length === 0) return undefined;
  return Array.from({ length: planes.length / 4 }, (_, i) => planes.slice(4 * i, 4 * i + 4));
}

export function viewOf(
  object: ThreeObject,
  materials: Material[],
  camera: ThreeCamera,
  rest: { viewport: Viewport } & Pick<View, 'instances' | 'range'>,
): View {
  if (!is(camera, 'Camera')) throw bad('camera', `is ${describe(camera)}; expected a three.js Camera`);
  if (is(camera, 'ArrayCamera')) throw bad('camera', 'is an ArrayCamera; give each of its cameras, with its viewport');
  refresh(object);
  refresh(camera);
  const projection = elementsOf(camera.projectionMatrix, 'camera.projectionMatrix');
  const view = elementsOf(camera.matrixWorldInverse, 'camera.matrixWorldInverse');
  const world = elementsOf(object.matrixWorld, 'object.matrixWorld');
  const clipPlanes = clipPlanesOf(object, materials, world);
  return composeView({ projection, view, world, clipPlanes, ...depthOf(camera, projection), ...rest });
}

/** The faces that the renderer leaves out. It turns them round under a world matrix that mirrors. */
export function cullOf(object: ThreeObject, materials: Material[]): Cull {
  const side = materials[0]?.side;
  if (!is(object, 'Mesh') || side === undefined || materials.some((each) => each.side !== side)) return 'none';
  return CULL_OF_SIDE[side < 2 && determinant(object.matrixWorld.elements) < 0 ? 1 - side : side];
}
