// Lists in an app's buffers: checks them, and finds the bindings that reach them.
import { atMost, describe, object, whole } from '../../core/check.js';
import { bad, ClipspaceError, grouped, invalid } from '../../core/errors.js';
import { LIMITS } from '../../core/limits.js';
import { bindingLimit, Usage } from '../buffers.js';
import type { GpuInstances } from './types.js';

type Given = GpuInstances;

/** Vertices, indices or matrices that lie within their buffer. */
export interface Items {
  field: string;
  buffer: GPUBuffer;
  count: number;
  /** Where the device has a count that may be lower. */
  countFrom: { buffer: GPUBuffer; offset: number } | undefined;
  // In bytes.
  offset: number;
  stride: number;
  size: number;
}

function bytes(value: unknown, field: string, unit: number, least = 0): number {
  if (typeof value === 'number' && value >= least && value % unit === 0) return value;
  throw bad(field, `is ${describe(value)}; expected a number of bytes: a multiple of ${unit}, ${least} or more`);
}

function nameOf(field: string, { label }: GPUBuffer): string {
  return `${field}.buffer${label ? ` '${label}'` : ''}`;
}

function checkBuffer(buffer: GPUBuffer, field: string, usage: 'STORAGE' | 'COPY_SRC', own: readonly GPUBuffer[]): void {
  if (typeof buffer?.mapAsync !== 'function') {
    throw bad(`${field}.buffer`, `is ${describe(buffer)}; expected a GPUBuffer`);
  }
  if (!(buffer.usage & Usage[usage])) {
    throw invalid(`${nameOf(field, buffer)} cannot be read by a kernel; create it with GPUBufferUsage.${usage}`);
  }
  if (own.includes(buffer)) throw invalid(`${nameOf(field, buffer)} is this recorder's output; use a second recorder`);
}

function checkCount(given: Given['countFrom'], field: string, own: readonly GPUBuffer[]): Items['countFrom'] {
  if (given === undefined) return undefined;
  const { buffer, offset = 0 } = object(given, field);
  checkBuffer(buffer, field, 'COPY_SRC', own);
  if (bytes(offset, `${field}.offset`, 4) + 4 > buffer.size) {
    throw bad(`${field}.offset`, `is ${grouped(offset)}, but the buffer has ${grouped(buffer.size)} bytes`);
  }
  return { buffer, offset };
}

/** Items of `size` bytes, which start at multiples of `unit`. `own` are the buffers that the kernels will write. */
export function checkItems(given: Given, field: string, size: number, unit: number, own: readonly GPUBuffer[]): Items {
  const least = unit * Math.ceil(size / unit);
  const { buffer, offset = 0, stride = least } = object(given, field);
  bytes(stride, `${field}.stride`, unit, least);
  checkBuffer(buffer, field, 'STORAGE', own);
  bytes(offset, `${field}.offset`, unit);
  const countFrom = checkCount(given.countFrom, `${field}.countFrom`, own);
  const count = atMost(whole(given.count, `${field}.count`), LIMITS.vertices, `${field}.count`);
  // Kernels read whole words, also for the last of an odd number of 16-bit indices.
  const needed = count === 0 ? 0 : 4 * Math.ceil((offset + (count - 1) * stride + size) / 4);
  if (needed > buffer.size) {
    const layout = `a count of ${grouped(count)} from byte ${grouped(offset)}`;
    throw invalid(
      `${nameOf(field, buffer)} has ${grouped(buffer.size)} bytes; ${layout} needs ${grouped(needed)}, in whole words`,
    );
  }
  return { field, buffer, count, countFrom, offset, stride, size };
}

/** A binding that holds `count` items from `first` on, and the byte in it where they start. */
export function bind(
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
