import * as THREE from 'three';
import { Line2 } from 'three/addons/lines/Line2.js';
import * as GPU from 'three/webgpu';
import { afterAll, describe, expect, test } from 'vitest';
import { createEngine } from '../../src/index.js';
import { fromThree } from '../../src/three/index.js';

const { BufferAttribute, BufferGeometry, InstancedMesh, Matrix4, Mesh, Plane, Points, Vector3 } = THREE;
const engine = await createEngine({ backend: 'wasm', threads: 1 });
afterAll(() => engine.destroy());

const viewport = { width: 800, height: 600 };
const noise = (length, scale = 1) => Array.from({ length }, (_, i) => scale * Math.sin(1 + i * i));
const floats = (count, scale = 1) => new THREE.Float32BufferAttribute(noise(3 * count, scale), 3);
const shape = (position = floats(12)) => new BufferGeometry().setAttribute('position', position);
const INDEX = [3, 1, 4, 11, 5, 9, 2, 6, 8, 7, 0, 10, 4, 2];

function placed(camera = new THREE.PerspectiveCamera(50, 4 / 3, 1, 100)) {
  camera.position.set(1, 2, 9);
  camera.rotation.set(-0.2, 0.1, 0.3);
  return camera;
}

/** three.js's own answer, after the updates of a render: x, y, depth, and whether the vertex is in view. */
function expected(object, camera, vertex, instance = undefined) {
  for (let root of [object, camera]) {
    while (root.parent) root = root.parent;
    root.updateMatrixWorld();
  }
  const { position } = object.geometry.attributes;
  const point = new Vector3().fromBufferAttribute(position, vertex);
  for (let axis = position.itemSize; axis < 3; axis++) point.setComponent(axis, 0);
  if (instance !== undefined) point.applyMatrix4(object.getMatrixAt(instance, new Matrix4()));
  const { x, y, z } = point.applyMatrix4(object.matrixWorld).project(camera);
  const depth = camera.reversedDepth || camera.coordinateSystem === THREE.WebGPUCoordinateSystem ? z : (z + 1) / 2;
  const visible = Math.abs(x) <= 1 && Math.abs(y) <= 1 && depth >= 0 && depth <= 1;
  return { x: 400 * (1 + x), y: 300 * (1 - y), depth, visible };
}

function expectRows({ screen }, rows) {
  expect(screen.length).toBe(4 * rows.length);
  for (const [i, { x, y, depth }] of rows.entries()) {
    expect(Math.hypot(screen[4 * i] - x, screen[4 * i + 1] - y)).toBeLessThan(0.01);
    expect(screen[4 * i + 2]).toBeCloseTo(depth, 5);
  }
}

async function expectPoints(object, camera = placed()) {
  const { geometry, view } = fromThree(object, camera, viewport);
  const result = await engine.project(geometry, view);
  const { count } = object.geometry.attributes.position;
  const rows = Array.from({ length: count }, (_, i) => ({ i, ...expected(object, camera, i) }));
  const visible = rows.filter((row) => row.visible);
  expect(visible.length).toBeGreaterThan(0);
  expect([...result.sources]).toEqual(visible.map(({ i }) => i));
  expectRows(result, visible);
  return { geometry, view, result };
}

describe.each(['perspective', 'orthographic'])('a %s camera', (kind) => {
  const systems = [THREE.WebGLCoordinateSystem, THREE.WebGPUCoordinateSystem];
  const cases = systems.flatMap((system) => [0, 1, 2, 3].map((bits) => [system, bits > 1, bits % 2 === 1]));
  test.each(cases)('in system %i, reversed %s, offset %s', async (system, reversed, offset) => {
    const camera = placed(
      kind === 'perspective'
        ? new THREE.PerspectiveCamera(50, 4 / 3, 6, 12)
        : new THREE.OrthographicCamera(-4, 5, 3, -3, 6, 12),
    );
    Object.assign(camera, { coordinateSystem: system, _reversedDepth: reversed, zoom: 1.2 });
    if (offset) camera.setViewOffset(1200, 900, 300, 100, 800, 600);
    camera.updateProjectionMatrix();
    const { result } = await expectPoints(new Points(shape(floats(200, 5))), camera);
    expect(result.count).toBeLessThan(150);

    const onAxis = [-10, -7, -11].map((z) => camera.localToWorld(new Vector3(0, 0, z)));
    const { geometry, view } = fromThree(new Points(new BufferGeometry().setFromPoints(onAxis)), camera, {
      width: 1,
      height: 1,
    });
    expect([...(await engine.rasterize(geometry, view)).sources]).toEqual([1]);
  });
});

describe('attributes', () => {
  const interleaved = (array, normalized = false) =>
    new THREE.InterleavedBufferAttribute(new THREE.InterleavedBuffer(array, 5), 3, 2, normalized);
  test.each([
    ['packed', true, floats(20)],
    ['float64', true, new BufferAttribute(Float64Array.from(noise(60)), 3)],
    ['four components', true, new THREE.Float32BufferAttribute(noise(60), 4)],
    ['interleaved', true, interleaved(Float32Array.from(noise(60)))],
    ['two components', false, new THREE.Float32BufferAttribute(noise(60), 2)],
    ['one component', false, new THREE.Float32BufferAttribute(noise(60), 1)],
    ['half floats', false, new THREE.Float16BufferAttribute(noise(60).map(THREE.DataUtils.toHalfFloat), 3)],
    ['whole numbers', false, new THREE.Int16BufferAttribute(noise(60, 4), 3)],
    ['normalized int8', false, new THREE.Int8BufferAttribute([-128, 127, 0, ...noise(57, 127)], 3, true)],
    ['normalized uint16', false, new THREE.Uint16BufferAttribute(noise(60, 65535), 3, true)],
    ['interleaved and normalized', false, interleaved(Int16Array.from(noise(60, 32767)), true)],
  ])('%s', async (_, shared, position) => {
    const { geometry } = await expectPoints(new Points(shape(position)));
    expect(geometry.positions === position.array).toBe(shared);
  });

  test('32-bit integers and world matrices keep their precision at survey coordinates', async () => {
    const far = noise(60, 900).map((value) => value + 540_000_000);
    const points = new Points(shape(new THREE.Int32BufferAttribute(far, 3)));
    points.scale.setScalar(0.01);
    const camera = placed();
    camera.position.addScalar(5_400_000);
    await expectPoints(points, camera);
  });
});

describe('world matrices', () => {
  test('are those of the next render, under moved parents and for a static child', async () => {
    const [points, camera, group, rig] = [new Points(shape()), placed(), new THREE.Group(), new THREE.Group()];
    points.matrixAutoUpdate = false;
    points.matrix.makeRotationY(1);
    new THREE.Scene().add(group.add(points), rig.add(camera)).updateMatrixWorld();
    group.position.x = 1;
    group.scale.set(1, -2, 0.5);
    rig.position.y = -0.5;
    await expectPoints(points, camera);
  });

  test("leave a static parent's move for the renderer to pass to its other children", () => {
    const [points, sibling, group] = [new Points(shape()), new THREE.Group(), new THREE.Group()];
    group.add(points, sibling).traverse((node) => Object.assign(node, { matrixAutoUpdate: false }));
    group.updateMatrixWorld();
    group.position.x = 3;
    group.updateMatrix();
    fromThree(points, placed(), viewport);
    group.updateMatrixWorld();
    expect(sibling.matrixWorld.elements[12]).toBe(3);
  });

  test.each(['matrixAutoUpdate', 'matrixWorldAutoUpdate'])('that the app wrote stay, with %s off', async (flag) => {
    const points = Object.assign(new Points(shape()), { [flag]: false });
    points.matrixWorld.makeTranslation(1, 0, 0);
    await expectPoints(points);
    expect(points.matrixWorld.elements[12]).toBe(1);
  });
});

describe.each([undefined, Uint8Array, Uint16Array, Uint32Array])('with indices in %o', (Indices) => {
  const RANGES = [
    [0, Infinity],
    [0, 7],
    [3, 6],
    [1, 8],
    [6, 99],
    [4, 1],
    [5, 0],
    [99, 3],
  ];
  test.each([
    ['Points', 1, 1],
    ['Line', 2, 1],
    ['LineLoop', 2, 1],
    ['LineSegments', 2, 2],
    ['Mesh', 3, 3],
    ['InstancedMesh', 3, 3],
  ])('%s gives what each drawRange draws', async (name, corners, step) => {
    for (const [start, count] of RANGES) {
      const source = shape().setIndex(Indices ? new BufferAttribute(Indices.from(INDEX), 1) : null);
      source.setDrawRange(start, count);
      const object = new (Reflect.get(THREE, name))(source, undefined, 4).translateX(0.5).rotateY(0.4);
      const copies = object.isInstancedMesh ? [0, 1, 2] : [undefined];
      if (object.isInstancedMesh) {
        for (const i of copies) object.setMatrixAt(i, new Matrix4().makeRotationZ(i).setPosition(i - 1, 0, -i));
        object.count = 3;
      }
      const run = (Indices ? INDEX : [...Array(12).keys()]).slice(start, start + count);
      if (object.isLineLoop && run.length > 1) run.push(run[0]);
      const elements = [];
      for (let at = 0; at + corners <= run.length; at += step) elements.push(run.slice(at, at + corners));

      const camera = placed();
      const { geometry, view, topology, first } = fromThree(object, camera, viewport);
      const operation = ['project', 'clipLines', 'clipTriangles'][corners - 1];
      const result = await engine[operation](geometry, view, corners === 2 ? { topology } : {});
      expectRows(
        result,
        copies.flatMap((copy) => elements.flat().map((vertex) => expected(object, camera, vertex, copy))),
      );
      expect(Array.from(result.sources, (each) => each + first)).toEqual(
        Array.from({ length: copies.length * elements.length }, (_, i) => Math.floor(start / step) + i),
      );
      if (!(Indices && object.isPoints)) expect(geometry.positions).toBe(source.attributes.position.array);
      if (object.isInstancedMesh) expect(view.instances.buffer).toBe(object.instanceMatrix.array.buffer);
      if (object.isMesh && Indices?.BYTES_PER_ELEMENT > 1) {
        expect(geometry.indices.buffer).toBe(source.index.array.buffer);
      }
    }
  });
});

describe('materials', () => {
  test.each([0, 1, 2].flatMap((side) => [1, -1].map((x) => [side, x])))(
    'cull keeps the face that a Raycaster hits, for side %i and an x scale of %i',
    async (side, x) => {
      const camera = placed();
      for (const turn of [0, Math.PI]) {
        const mesh = new Mesh(new THREE.PlaneGeometry(), new THREE.MeshBasicMaterial({ side })).rotateY(turn);
        mesh.scale.x = x;
        const { geometry, view, cull } = fromThree(mesh, camera, viewport);
        const ray = new THREE.Raycaster(camera.position, new Vector3(0.1, 0.2, 0).sub(camera.position).normalize());
        expect((await engine.clipTriangles(geometry, view, { cull })).count).toBe(2 * ray.intersectObject(mesh).length);
      }
    },
  );

  test('clipping planes of the material and of enabled groups cut in the world', async () => {
    const planes = [new Plane(new Vector3(1, 0, 0), -0.2), new Plane(new Vector3(0, -1, 0), 0.3)];
    const points = new Points(shape(floats(100)), new THREE.PointsMaterial({ clippingPlanes: [planes[0]] }));
    const on = Object.assign(new GPU.ClippingGroup(), { clippingPlanes: [planes[1]] });
    const off = Object.assign(new GPU.ClippingGroup(), {
      clippingPlanes: [planes[1].clone().negate()],
      enabled: false,
    });
    off.add(on.add(points.translateX(0.5).rotateZ(1)));
    const { geometry, view } = fromThree(points, placed(), viewport);
    const inside = [...Array(100).keys()].filter((i) => {
      const point = points.localToWorld(new Vector3().fromBufferAttribute(points.geometry.attributes.position, i));
      return planes.every((plane) => plane.distanceToPoint(point) >= 0);
    });
    expect(inside.length).toBeGreaterThan(10);
    expect([...(await engine.project(geometry, view)).sources]).toEqual(inside);
  });

  test('groups that cover the geometry, and morph targets at rest, change nothing', async () => {
    const box = new THREE.BoxGeometry();
    box.morphAttributes.position = [floats(24)];
    await expectPoints(new Mesh(box, Array(6).fill(new THREE.MeshBasicMaterial())));
  });
});

describe('refuses', () => {
  const set = Object.assign;
  const morphing = () => set(shape(), { morphAttributes: { position: [floats(12)] } });
  const instanced = (fields, geometry = shape()) => set(new InstancedMesh(geometry, undefined, 2), fields);
  const painted = (fields) => new Mesh(shape(), set(new GPU.MeshStandardNodeMaterial(), fields));
  const position = 'object.geometry.attributes.position';
  const refusal = (field, word) =>
    expect.objectContaining({ code: 'invalid-input', field, message: expect.stringContaining(word) });

  test.each([
    ['skinning', 'object', new THREE.SkinnedMesh(shape())],
    ['BatchedMesh', 'object', new THREE.BatchedMesh(1, 3)],
    ['Sprite', 'object', new THREE.Sprite()],
    ['LineSegments2', 'object', new Line2()],
    ['Group', 'object', new THREE.Group()],
    ['undefined', 'object', undefined],
    ['morph', 'object.morphTargetInfluences', set(new Mesh(morphing()), { morphTargetInfluences: [0.5] })],
    ['morph', 'object.morphTexture', instanced({ morphTexture: new THREE.DataTexture() }, morphing())],
    ['InstancedBufferGeometry', 'object.geometry', new Mesh(new THREE.InstancedBufferGeometry())],
    ['GPU', 'object.geometry.indirect', new Mesh(shape().setIndirect(new GPU.IndirectStorageBufferAttribute(1, 4)))],
    ['missing', position, new Mesh()],
    ['GLBufferAttribute', position, new Points(shape(new THREE.GLBufferAttribute({}, 5126, 3, 4, 1)))],
    ['StorageBufferAttribute', position, new Points(shape(new GPU.StorageBufferAttribute(3, 3)))],
    ['no array', position, new Points(shape(set(floats(3), { array: null })))],
    ['instanced', position, new Points(shape(new THREE.InstancedBufferAttribute(new Float32Array(3), 3)))],
    ['has 12 at 1', 'object.geometry.index', new Points(shape().setIndex([0, 12]))],
    ['GPU', 'object.instanceMatrix', instanced({ instanceMatrix: new GPU.StorageInstancedBufferAttribute(2, 16) })],
    ['holds 2 matrices', 'object.count', instanced({ count: 3 })],
    ['InstancedMesh', 'object.count', set(new Mesh(shape()), { count: 3 })],
    ['-1', 'object.geometry.drawRange.start', new Mesh(set(shape(), { drawRange: { start: -1, count: 3 } }))],
    ['shader', 'object.material.displacementMap', painted({ displacementMap: new THREE.Texture() })],
    ['shader', 'object.material.positionNode', painted({ positionNode: GPU.TSL.vec3(0) })],
    [
      'any plane',
      'object.material.clipIntersection',
      painted({ clipIntersection: true, clippingPlanes: [new Plane(), new Plane()] }),
    ],
    ['no visible', 'object.geometry.groups', new Mesh(new THREE.BoxGeometry(), [new THREE.MeshBasicMaterial()])],
  ])('%s, in %s', (word, field, object) => {
    expect(() => fromThree(object, placed(), viewport)).toThrow(refusal(field, word));
  });

  test('a camera that is none, is many, or whose matrix is of another depth convention', () => {
    const seenBy = (camera) => () => fromThree(new Points(shape()), camera, viewport);
    expect(seenBy(viewport)).toThrow(refusal('camera', 'Camera'));
    expect(seenBy(new THREE.ArrayCamera())).toThrow(refusal('camera', 'ArrayCamera'));
    const stale = refusal('camera.projectionMatrix', 'updateProjectionMatrix');
    expect(seenBy(set(placed(), { coordinateSystem: THREE.WebGPUCoordinateSystem }))).toThrow(stale);
    const reversed = set(placed(), { _reversedDepth: true });
    reversed.updateProjectionMatrix();
    expect(seenBy(reversed.clone())).toThrow(stale);
  });
});
