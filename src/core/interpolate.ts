import { attached, describe, object, oneOf, typeOf, whole } from './check.js';
import { bad, grouped, invalid } from './errors.js';
import type { LineOptions, Points, Primitives } from './types.js';

/** The types whose every value float32 can hold, and the others. */
type Narrow = Float32Array | Int8Array | Uint8Array | Uint8ClampedArray | Int16Array | Uint16Array;
type Wide = Float64Array | Int32Array | Uint32Array;
type Blended<A> = A extends Wide ? Float64Array : Float32Array;

export interface InterpolateOptions<R = Float32Array | Float64Array> extends LineOptions {
  /** Components for each vertex. Default 1. */
  size?: number;
  /** The indices that were clipped. Points take none, as `project` reads none. */
  indices?: Uint16Array | Uint32Array;
  /** Whether the view had `instances`, whose copies all share the attribute. Default false. */
  instanced?: boolean;
  /** What `interpolate` gave earlier. It is given up, and its whole buffer reused if large enough. */
  into?: R;
}

function checkArray(value: unknown, field: string, types: RegExp, expected: string): void {
  if (!ArrayBuffer.isView(value) || !types.test(typeOf(value))) {
    throw bad(field, `is ${describe(value)}; expected ${expected}`);
  }
  attached(value, field);
}

/** The vertices in each item of a result: 1, 2 or 3. An empty result does not tell, and it does not matter. */
function cornersOf({ count, sources, weights }: Points & Partial<Primitives>): number {
  checkArray(sources, 'result.sources', /^Uint32/, 'the Uint32Array of a project, clipLines or clipTriangles result');
  if (whole(count, 'result.count') > sources.length) {
    throw bad('result.count', `is ${grouped(count)}, but result.sources has ${grouped(sources.length)} numbers`);
  }
  if (weights === undefined || count === 0) return 1;
  checkArray(weights, 'result.weights', /^Float32/, 'a Float32Array');
  const corners = Math.sqrt(weights.length / count);
  if (corners === 2 || corners === 3) return corners;
  throw bad('result.weights', `has ${grouped(weights.length)} numbers; expected 4 a segment or 9 a triangle`);
}

function allocate(wide: boolean, length: number, into: unknown, inputs: unknown[]): Float32Array | Float64Array {
  const Type = wide ? Float64Array : Float32Array;
  if (into === undefined) return new Type(length);
  checkArray(into, 'options.into', wide ? /^Float64/ : /^Float32/, `a ${Type.name} for this attribute`);
  const buffer = (into as ArrayBufferView).buffer as ArrayBuffer;
  if (inputs.some((input) => ArrayBuffer.isView(input) && input.buffer === buffer)) {
    throw bad('options.into', 'shares its buffer with the attribute, the indices or the result');
  }
  return buffer.byteLength >= length * Type.BYTES_PER_ELEMENT ? new Type(buffer, 0, length) : new Type(length);
}

/**
 * Carries an attribute of the input's vertices over to a result: `size` numbers for each row of `result.screen`.
 * Points copy their vertex's value, and primitives blend by their weights; a vertex of weight 0 is left out, even
 * if NaN. Pass the `indices` and `topology` of the call that made the result. Float64 and 32-bit integer attributes
 * give a Float64Array, and all others a Float32Array.
 */
export function interpolate<A extends Narrow | Wide>(
  result: Points | Primitives,
  attribute: A,
  options: InterpolateOptions<Blended<A>> = {},
): Blended<A> {
  const corners = cornersOf(object(result, 'result'));
  const { count, sources, screen, weights } = result as Points & Partial<Primitives>;
  checkArray(attribute, 'attribute', /^(Float|Int|Uint)/, 'a typed array of numbers');
  const { size = 1, topology, into } = object(options, 'options');
  if (attribute.length % whole(size, 'options.size', 1) !== 0) {
    throw bad('attribute', `has ${grouped(attribute.length)} numbers; expected a multiple of options.size, ${size}`);
  }
  const strip = oneOf(topology, 'options.topology', ['list', 'strip']) === 'strip';
  if (strip && corners === 3) throw bad('options.topology', "is 'strip', but the result holds triangles");
  const indices = weights && options.indices;
  if (indices !== undefined) checkArray(indices, 'options.indices', /^Uint(16|32)/, 'a Uint16Array or Uint32Array');

  const wide = /^(Float64|Int32|Uint32)/.test(typeOf(attribute));
  const out = allocate(wide, count * corners * size, into, [attribute, indices, sources, screen, weights]);
  const vertices = attribute.length / size;
  const instanced = oneOf(options.instanced, 'options.instanced', [false, true]);
  const slots = indices?.length ?? vertices;
  const elements = (instanced && (strip ? slots - 1 : Math.floor(slots / corners))) || Infinity;
  const starts = new Array<number>(corners).fill(0);
  for (let item = 0, at = 0; item < count; item++) {
    for (let corner = 0; corner < corners; corner++) {
      const slot = (sources[item] % elements) * (strip ? 1 : corners) + corner;
      if (indices && slot >= indices.length) {
        const has = `options.indices has ${grouped(indices.length)} numbers`;
        throw invalid(`${has}, but result.sources[${item}] needs index ${grouped(slot)}`);
      }
      const vertex = indices ? indices[slot] : slot;
      if (vertex >= vertices) {
        const has = `attribute has ${grouped(vertices)} vertices of size ${size}`;
        throw invalid(`${has}, but result.sources[${item}] needs vertex ${grouped(vertex)}`);
      }
      starts[corner] = vertex * size;
    }
    for (let row = item * corners; row < (item + 1) * corners; row++) {
      for (let component = 0; component < size; component++) {
        // Adding to -0 changes no value, not even the sign of a zero.
        let sum = -0;
        for (let corner = 0; corner < corners; corner++) {
          const weight = weights ? weights[row * corners + corner] : 1;
          if (weight !== 0) sum += weight * attribute[starts[corner] + component];
        }
        out[at++] = sum;
      }
    }
  }
  return out as Blended<A>;
}
