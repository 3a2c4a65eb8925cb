// Checks what an app gives `record`, and finds the bindings that reach it.
import { atMost, describe, object, whole } from '../../core/check.js';
import { bad, ClipspaceError, grouped, invalid } from '../../core/errors.js';
import { elementCount, vertexSpan } from '../../core/geometry.js';
import { LIMITS } from '../../core/limits.js';
import type { View } from '../../core/types.js';
import { type CheckedView, checkView } from '../../core/view.js';
import { bindingLimit, Usage } from '../buffers.js';
import type { PassInput } from '../pass.js';
import type { Variant } from '../shaders.js';
import type { Params } from '../structs.js';
import type { GpuGeometry } from './types.js';

/** Vertices or indices that lie within their buffer. */
interface Items {
  field: string;
  buffer: GPUBuffer;
  count: number;
  // In bytes.
  offset: number;
  stride: number;
  size: number;
}

export interface CheckedInput {
  vertices: Items;
  indices: Items | undefined;
  view: CheckedView;
}

/** `own` are the buffers that the kernels will write. */
export function checkInput(
  geometry: GpuGeometry,
  view: View,
  { topology, input, planes, lens }: Variant,
  own: readonly GPUBuffer[],
): CheckedInput {
  const { stride = 12, indices: given } = object(geometry, 'geometry');
  const vertices = checkItems(geometry, 'geometry', bytes(stride, 'geometry.stride', 4, 12), 12, own);
  let indices: Items | undefined;
  if (input === 16 || input === 32) {
    indices = checkItems(object(given, 'geometry.indices'), 'geometry.indices', input / 8, input / 8, own);
  } else if (given !== undefined && topology.corners > 1) {
    throw undeclared('geometry.indices', "indexFormat: 'uint16' or 'uint32'");
  }
  const checked = checkView(view, elementCount((indices ?? vertices).count, !!indices, topology), topology);
  if (checked.instances) throw bad('view.instances', 'is an array, which a recorder cannot read');
  if (checked.planes.length > 0 && !planes) throw undeclared('view.clipPlanes', 'clipPlanes: true');
  if (checked.lens && !lens) throw undeclared('view.lens', 'lens: true');
  return { vertices, indices, view: checked };
}

function undeclared(field: string, option: string): ClipspaceError {
  return bad(field, `is given, but the recorder was not compiled for it; create it with ${option}`);
}

function bytes(value: unknown, field: string, unit: number, least = 0): number {
  if (typeof value === 'number' && value >= least && value % unit === 0) return value;
  throw bad(field, `is ${describe(value)}; expected a number of bytes: a multiple of ${unit}, ${least} or more`);
}

function nameOf(field: string, { label }: GPUBuffer): string {
  return `${field}.buffer${label ? ` '${label}'` : ''}`;
}

function checkItems(
  given: Pick<GpuGeometry, 'buffer' | 'count' | 'offset'>,
  field: string,
  stride: number,
  size: number,
  own: readonly GPUBuffer[],
): Items {
  const { buffer, offset = 0 } = given;
  if (typeof buffer?.mapAsync !== 'function') {
    throw bad(`${field}.buffer`, `is ${describe(buffer)}; expected a GPUBuffer`);
  }
  if (!(buffer.usage & Usage.STORAGE)) {
    throw invalid(`${nameOf(field, buffer)} cannot be read by a kernel; create it with GPUBufferUsage.STORAGE`);
  }
  if (own.includes(buffer)) throw invalid(`${nameOf(field, buffer)} is this recorder's output; use a second recorder`);
  bytes(offset, `${field}.offset`, Math.min(size, 4));
  const count = atMost(whole(given.count, `${field}.count`), LIMITS.vertices, `${field}.count`);
  // Kernels read whole words, also for the last of an odd number of 16-bit indices.
  const needed = count === 0 ? 0 : 4 * Math.ceil((offset + (count - 1) * stride + size) / 4);
  if (needed > buffer.size) {
    const layout = `a count of ${grouped(count)} from byte ${grouped(offset)}`;
    throw invalid(
      `${nameOf(field, buffer)} has ${grouped(buffer.size)} bytes; ${layout} needs ${grouped(needed)}, in whole words`,
    );
  }
  return { field, buffer, count, offset, stride, size };
}

/** Binds the view's first `count` elements, so that the first of them starts at the kernels' vertex 0. */
export function bindInput(
  device: GPUDevice,
  { vertices, indices, view }: CheckedInput,
  { topology }: Variant,
  count: number,
): { bindings: PassInput; params: Params } {
  const first = view.first * topology.step;
  const span = vertexSpan(count, topology);
  const stride = vertices.stride / 4;
  if (!indices) {
    const { binding, at } = bind(device, vertices, first, span);
    return { bindings: { vertices: binding }, params: { stride, offset: at / 4 } };
  }
  // An index may name any vertex.
  const all = bind(device, vertices, 0, vertices.count);
  const { binding, at } = bind(device, indices, first, span);
  return {
    bindings: { vertices: all.binding, indices: binding },
    params: { stride, offset: all.at / 4, vertices: vertices.count, firstIndex: at / indices.size },
  };
}

/** A binding that holds `count` items from `first` on, and the byte in it where they start. */
function bind(
  device: GPUDevice,
  { field, buffer, offset, stride, size }: Items,
  first: number,
  count: number,
): { binding: GPUBufferBinding; at: number } {
  const words = (length: number): number => length - (length % 4);
  const limit = words(bindingLimit(device));
  const start = offset + first * stride;
  const end = start + (count - 1) * stride + size;
  // From byte 0 where that reaches, so that one bind group serves every offset and range.
  const from = end <= limit ? 0 : start - (start % device.limits.minStorageBufferOffsetAlignment);
  if (end - from > limit) {
    throw new ClipspaceError(
      'limit-exceeded',
      `${nameOf(field, buffer)} is read over ${grouped(end - from)} bytes, but one binding holds ${grouped(limit)}; ` +
        'split the geometry among recorders, or ask the device for a larger maxStorageBufferBindingSize',
    );
  }
  return { binding: { buffer, offset: from, size: Math.min(limit, words(buffer.size - from)) }, at: start - from };
}
