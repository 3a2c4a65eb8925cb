// Checks what an app gives `record`, and binds it.
import { atMost, describe, numbers, object, whole } from '../../core/check.js';
import { bad, type ClipspaceError } from '../../core/errors.js';
import { elementCount, vertexSpan } from '../../core/geometry.js';
import { EMPTY } from '../../core/layout.js';
import type { View } from '../../core/types.js';
import { type CheckedView, checkView } from '../../core/view.js';
import type { PassInput } from '../pass.js';
import { POSITION_BYTES, type Variant } from '../shaders.js';
import type { Params } from '../structs.js';
import { bind, checkItems, type Items } from './items.js';
import type { Setup } from './options.js';
import type { GpuBounds, GpuGeometry } from './types.js';

export interface CheckedInput {
  /** Undefined for `cull`, which has `bounds` instead. */
  vertices?: Items | undefined;
  indices?: Items | undefined;
  instances?: Items | undefined;
  bounds?: { box: number[]; indexCount: number; firstIndex: number; baseVertex: number };
  /** The elements through all copies, at most. */
  total: number;
}

export interface BoundInput {
  bindings: PassInput;
  params: Params;
  /** Where the kernels find the view's first element. */
  vertex: number;
}

const INSTANCES = 'geometry.instances';

function undeclared(field: string, option: string): ClipspaceError {
  return bad(field, `is given, but the recorder was not compiled for it; create it with ${option}`);
}

/** `own` are the buffers that the kernels will write. */
export function checkGeometry(geometry: GpuGeometry, variant: Variant, own: readonly GPUBuffer[]): CheckedInput {
  const { topology, input, instanced, format = 'float32x3' } = variant;
  const vertices = checkItems(geometry, 'geometry', POSITION_BYTES[format], 4, own);
  let indices: Items | undefined;
  if (input === 16 || input === 32) {
    const given = { ...object(geometry.indices, 'geometry.indices'), stride: input / 8 };
    indices = checkItems(given, 'geometry.indices', input / 8, input / 8, own);
  } else if (geometry.indices !== undefined && topology.corners > 1) {
    throw undeclared('geometry.indices', "indexFormat: 'uint16' or 'uint32'");
  }
  if (geometry.instances !== undefined && !instanced) throw undeclared(INSTANCES, 'instances: true');
  const instances = instanced ? checkInstances(geometry, own) : undefined;
  const total = elementCount((indices ?? vertices).count, !!indices, topology) * (instances?.count ?? 1);
  atMost(total, EMPTY, INSTANCES, `the number of ${topology.noun} over all of ${INSTANCES}`);
  return { vertices, indices, instances, total };
}

function checkInstances({ instances }: GpuGeometry | GpuBounds, own: readonly GPUBuffer[]): Items {
  return checkItems(object(instances, INSTANCES), INSTANCES, 64, 16, own);
}

export function checkBounds(geometry: GpuBounds, own: readonly GPUBuffer[]): CheckedInput {
  const { indexCount, firstIndex = 0, baseVertex = 0 } = object(geometry, 'geometry');
  const box = numbers(geometry.box, 'geometry.box', '6: least x, y, z, then greatest', 6);
  if (box[0] > box[3] || box[1] > box[4] || box[2] > box[5]) {
    throw bad('geometry.box', `is ${box.join(', ')}; expected least x, y, z, then greatest`);
  }
  atMost(whole(indexCount, 'geometry.indexCount'), EMPTY, 'geometry.indexCount');
  atMost(whole(firstIndex, 'geometry.firstIndex'), EMPTY, 'geometry.firstIndex');
  atMost(whole(baseVertex, 'geometry.baseVertex', -(2 ** 31)), 2 ** 31 - 1, 'geometry.baseVertex');
  const instances = checkInstances(geometry, own);
  return { instances, bounds: { box, indexCount, firstIndex, baseVertex }, total: instances.count };
}

export function checkViews(
  given: View | readonly View[],
  total: number,
  { views, variant, gives }: Setup,
): CheckedView[] {
  const many = Array.isArray(given);
  const list: readonly View[] = many ? given : [given];
  if (list.length !== views) {
    const what = many ? `has ${list.length} views` : `is ${describe(given)}`;
    throw bad('view', `${what}; expected an array of ${views}, as options.views says`);
  }
  const topology = gives === 'instances' ? { ...variant.topology, noun: 'instances' } : variant.topology;
  return Array.from(list, (view, i) => {
    const field = many ? `views[${i}]` : 'view';
    if (view?.instances !== undefined)
      throw bad(`${field}.instances`, `cannot be read by a recorder; give ${INSTANCES}`);
    const checked = checkView(view, total, topology as Variant['topology'], many ? i : undefined);
    if (checked.planes.length > 0 && !variant.planes) throw undeclared(`${field}.clipPlanes`, 'clipPlanes: true');
    if (!checked.lens && variant.lens && variant.topology.corners === 2) {
      throw bad(
        `${field}.lens`,
        'is missing, but this recorder traces segments through one; make another without lens',
      );
    }
    if (checked.region && !variant.region && gives !== 'instances') throw undeclared(`${field}.region`, 'region: true');
    if (checked.lens && !variant.lens) throw undeclared(`${field}.lens`, 'lens: true');
    if (checked.lens?.radial && variant.format === 'float32x4') {
      throw bad(`${field}.lens`, "sees to 90° and measures depth by distance, which 'float32x4' does not give");
    }
    return checked;
  });
}

/** Binds `count` elements from `first` on. */
export function bindInput(
  device: GPUDevice,
  { vertices, indices, instances }: CheckedInput,
  { topology }: Variant,
  first: number,
  count: number,
): BoundInput {
  const length = (indices ?? vertices)?.count ?? 1;
  const copies = instances?.count ?? 1;
  const params: Params = { length, mostLength: length, copies, mostCopies: copies };
  const bindings: Partial<PassInput> = {};
  if (instances) {
    const { binding, at } = bind(device, instances, 0, copies);
    // `cull` reads no vertex, but its tiles ask whether there are any.
    bindings.instances = bindings.vertices = binding;
    params.instanceStride = instances.stride / 16;
    params.instanceOffset = at / 16;
  }
  const [from, span] = instances ? [0, length] : [first * topology.step, vertexSpan(count, topology)];
  if (indices) {
    const { binding, at } = bind(device, indices, from, span);
    bindings.indices = binding;
    params.firstIndex = at / indices.size;
  }
  if (vertices) {
    // An index may name any vertex.
    const { binding, at } = indices ? bind(device, vertices, 0, vertices.count) : bind(device, vertices, from, span);
    bindings.vertices = binding;
    params.stride = vertices.stride / 4;
    params.offset = at / 4;
    params.vertices = params.mostVertices = vertices.count;
  }
  return { bindings: bindings as PassInput, params, vertex: instances ? first : 0 };
}

/** The counts that are to be copied over parameters. */
export function deviceCounts({ vertices, indices, instances }: CheckedInput): [keyof Params, Items['countFrom']][] {
  return [
    ['vertices', indices && vertices?.countFrom],
    ['length', (indices ?? vertices)?.countFrom],
    ['copies', instances?.countFrom],
  ];
}
