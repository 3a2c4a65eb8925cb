// What three.js would draw somewhere else than the host's arrays say.
import { describe } from '../core/check.js';
import { bad, grouped } from '../core/errors.js';
import { type Attribute, type Drawable, is, type Material, type ThreeObject } from './types.js';

const REFUSED_CLASSES = {
  SkinnedMesh: 'skinning moves its vertices in a shader; bake them with getVertexPosition',
  BatchedMesh: 'it packs many geometries; give each as a Mesh or an InstancedMesh',
  Sprite: 'a shader turns it to the camera; give its position as Points',
  LineSegments2: 'a shader widens its segments; give them as LineSegments',
  Wireframe: 'a shader widens its segments; give them as LineSegments',
};

export function checkDrawable(given: ThreeObject): Drawable {
  for (const [name, reason] of Object.entries(REFUSED_CLASSES)) {
    if (is(given, name)) throw bad('object', `is a ${name}: ${reason}`);
  }
  if (!['Points', 'Line', 'Mesh'].some((name) => is(given, name))) {
    const what = is(given, 'Object3D') ? `of type ${Reflect.get(given, 'type')}` : describe(given);
    throw bad('object', `is ${what}; expected Points, a Line or a Mesh. Children are not visited`);
  }
  const object = given as Drawable;
  const { geometry, count = 1 } = object;
  if (is(geometry, 'InstancedBufferGeometry')) {
    throw bad('object.geometry', 'is an InstancedBufferGeometry, whose copies a shader places; use an InstancedMesh');
  }
  if (geometry.indirect) throw bad('object.geometry.indirect', 'is set, so only the GPU knows what is drawn');
  if (count !== 1 && !is(object, 'InstancedMesh')) {
    throw bad('object.count', `is ${describe(count)}, for copies that a shader places; use an InstancedMesh`);
  }
  if (geometry.morphAttributes.position?.length) {
    if (object.morphTexture)
      throw bad('object.morphTexture', 'gives each instance morph targets, which are not applied');
    if (object.morphTargetInfluences?.some((influence) => influence !== 0)) {
      throw bad('object.morphTargetInfluences', 'has active morph targets; bake them with getVertexPosition');
    }
  }
  return object;
}

/** An attribute whose array holds what is drawn. */
export function onHost(attribute: Attribute | undefined, field: string): Attribute {
  if (!attribute) throw bad(field, 'is missing');
  for (const name of ['GLBufferAttribute', 'StorageBufferAttribute', 'StorageInstancedBufferAttribute']) {
    if (is(attribute, name) || is(attribute.data, name)) throw bad(field, `is a ${name}, whose values are on the GPU`);
  }
  if (!ArrayBuffer.isView(attribute.array)) throw bad(field, 'has no array; keep it after the upload');
  return attribute;
}

/** The materials that draw the vertices, or indices, from `start` to `end`. They must draw all, and move none. */
export function materialsOf({ material, geometry }: Drawable, start: number, end: number): Material[] {
  if (!Array.isArray(material)) return [unmoving(material, 'object.material')];
  const used = new Set<Material>();
  let reached = start;
  for (const group of [...geometry.groups].sort((a, b) => a.start - b.start)) {
    const { materialIndex = 0 } = group;
    const [from, to] = [Math.max(group.start, start), Math.min(group.start + group.count, end)];
    if (from >= to || from > reached || !material[materialIndex]?.visible) continue;
    used.add(unmoving(material[materialIndex], `object.material[${materialIndex}]`));
    reached = Math.max(reached, to);
  }
  if (reached >= end) return [...used];
  throw bad('object.geometry.groups', `give ${grouped(reached)} no visible material; set a drawRange that they cover`);
}

function unmoving(material: Material, field: string): Material {
  const displaced = material.displacementMap && (material.displacementScale || material.displacementBias);
  const mover = displaced
    ? 'displacementMap'
    : (['positionNode', 'vertexNode', 'geometryNode'] as const).find((name) => material[name]);
  if (mover) throw bad(`${field}.${mover}`, 'moves vertices in a shader; bake it into the positions');
  return material;
}
