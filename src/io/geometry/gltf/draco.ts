// Primitives in KHR_draco_mesh_compression.
import { ClipspaceError, grouped } from '../../../core/errors.js';
import { LIMITS, MiB } from '../../bytes/limits.js';
import { loaded } from '../../bytes/loaded.js';
import { FLOAT32, INT8, INT16, type Scalar, UINT8, UINT16, UINT32 } from '../../bytes/scalars.js';
import type { AttributeArray } from '../../types.js';
import { componentOf, type Unpacked } from './accessor.js';
import type { Buffers } from './buffers.js';
import type { DracoWasm } from './draco-wasm.js';
import type { Entry } from './entry.js';

export const DRACO = 'KHR_draco_mesh_compression';

/** The attributes that bear on geometry. */
const WANTED = /^(POSITION|COLOR_0|(JOINTS|WEIGHTS)_\d\d?)$/;

/** Draco's `DataType`. */
const DATA_TYPES = new Map<Scalar, number>([
  [INT8, 1],
  [UINT8, 2],
  [INT16, 3],
  [UINT16, 4],
  [UINT32, 6],
  [FLOAT32, 9],
]);

/** What the decoder may use however small its input: its stack, and its tables of symbols. */
const BASE_HEAP_BYTES = 32 * MiB;

export interface DracoMesh {
  /** The same for primitives that share their data. */
  key: string;
  attributes: Map<string, Unpacked>;
  triangles: Uint32Array;
}

interface Request {
  name: string;
  id: number;
  type: Scalar;
}

/** Decodes the primitives of one file. A failure ends the read, so a heap that it has harmed is never used again. */
export class Draco {
  private readonly buffers: Buffers;
  private readonly meshes = new Map<string, DracoMesh>();
  private wasm: DracoWasm | undefined;
  private decoder = 0;

  constructor(buffers: Buffers) {
    this.buffers = buffers;
  }

  /** Nothing for a primitive that is not compressed, or that stores its plain arrays too. */
  async meshOf(primitive: Entry): Promise<DracoMesh | undefined> {
    const accessors = primitive.object('attributes');
    if (!primitive.object('extensions').has(DRACO)) return undefined;
    if (accessors.link('POSITION', 'accessors').has('bufferView')) return undefined;
    const packing = primitive.object('extensions').object(DRACO);
    const bufferView = packing.link('bufferView', 'bufferViews');
    const ids = packing.object('attributes');
    if (!ids.has('POSITION')) throw ids.error('POSITION', 'is missing');
    const requests = accessors
      .keys()
      .filter((name) => WANTED.test(name) && ids.has(name))
      .map((name) => ({ name, id: ids.whole(name), type: componentOf(accessors.link(name, 'accessors')) }));
    const key = [bufferView.path, ...requests.map(({ name, id, type }) => [name, id, DATA_TYPES.get(type)])].join(' ');
    const mesh = this.meshes.get(key) ?? { key, ...(await this.decode(bufferView, ids, requests)) };
    this.meshes.set(key, mesh);
    return mesh;
  }

  private async decode(bufferView: Entry, ids: Entry, requests: Request[]): Promise<Omit<DracoMesh, 'key'>> {
    const packed = await this.buffers.view(bufferView);
    const wasm = this.wasm ?? (await loaded('draco3dgltf', loadDecoder()));
    this.wasm = wasm;
    wasm.heapLimit = Math.min(LIMITS.decoderBytes, BASE_HEAP_BYTES + LIMITS.expansion * packed.length);
    try {
      return this.unpack(wasm, packed, bufferView, ids, requests);
    } catch (cause) {
      if (cause instanceof ClipspaceError) throw cause;
      const data = `the Draco data in ${bufferView.path}`;
      if (!wasm.starved) throw bufferView.fail(`${data} is damaged, or is not a mesh`);
      throw bufferView.fail(`${data} needs more than the limit of ${grouped(wasm.heapLimit)} bytes`, 'limit-exceeded');
    }
  }

  private unpack(
    wasm: DracoWasm,
    packed: Uint8Array,
    bufferView: Entry,
    ids: Entry,
    requests: Request[],
  ): Omit<DracoMesh, 'key'> {
    this.decoder ||= wasm.newDecoder();
    const { decoder, buffers } = this;
    const mesh = wasm.newMesh();
    withBlock(wasm, packed.length, (address) => {
      new Uint8Array(wasm.memory.buffer).set(packed, address);
      succeed(wasm.isOk(wasm.decodeMesh(decoder, address, packed.length, mesh)));
    });
    const count = wasm.pointCount(mesh) >>> 0;
    // Attributes that are not wanted took time too, and many views may name the same bytes.
    buffers.charge(bufferView, packed.length + count * wasm.attributeCount(mesh));

    const copy = (type: Scalar, length: number, fill: (size: number, address: number) => number): AttributeArray => {
      const size = length * type.size;
      buffers.charge(bufferView, size);
      return withBlock(wasm, size, (address) => {
        succeed(fill(size, address));
        const values = new type.array(length);
        new Uint8Array(values.buffer).set(new Uint8Array(wasm.memory.buffer, address, size));
        return values;
      });
    };
    const attributes = new Map<string, Unpacked>();
    for (const { name, id, type } of requests) {
      const attribute = id === id >>> 0 && wasm.attributeById(decoder, mesh, id);
      if (!attribute) throw ids.error(name, `is ${id}, but the Draco data has no such attribute`);
      const width = wasm.componentCount(attribute);
      const dataType = DATA_TYPES.get(type) as number;
      const values = copy(type, count * width, (size, address) =>
        wasm.copyAttribute(decoder, mesh, attribute, dataType, size, address),
      );
      attributes.set(name, { values, count, width });
    }
    const triangles = copy(UINT32, 3 * (wasm.faceCount(mesh) >>> 0), (size, address) =>
      wasm.copyTriangles(decoder, mesh, size, address),
    ) as Uint32Array;
    wasm.destroyMesh(mesh);
    return { attributes, triangles };
  }
}

async function loadDecoder(): Promise<DracoWasm> {
  const { instantiate } = await import('./draco-wasm.js');
  return instantiate();
}

function withBlock<T>(wasm: DracoWasm, size: number, use: (address: number) => T): T {
  const address = succeed(wasm.malloc(Math.min(size, 2 ** 31 - 1)));
  const result = use(address);
  wasm.free(address);
  return result;
}

function succeed(result: number): number {
  if (!result) throw new Error('the decoder failed');
  return result;
}
