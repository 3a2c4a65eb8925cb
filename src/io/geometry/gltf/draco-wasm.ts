/*
 * Binds Draco's WebAssembly without its Emscripten loader, which is CommonJS, needs Node's modules, and lets a file
 * take 2 GiB. Import this module lazily: the binary is embedded in it.
 */
import dataUrl from 'draco3dgltf/draco_decoder_gltf.wasm?url&inline';
import { dataUrlBytes } from '../../bytes/base64.js';

/** The minified names of the pinned release, from the table in its loader. A method's first argument is its object. */
const EXPORTS = {
  start: 'e',
  free: 'g',
  malloc: 'i',
  componentCount: 'x',
  newMesh: 'R',
  faceCount: 'S',
  attributeCount: 'T',
  pointCount: 'U',
  destroyMesh: 'V',
  isOk: 'Z',
  newDecoder: 'La',
  decodeMesh: 'Na',
  attributeById: 'Sa',
  copyTriangles: 'Ya',
  copyAttribute: 'gb',
} as const;

const PAGE_BYTES = 65536;

/** An instance with a heap of its own, which is not to be used again once a call has thrown. */
export interface DracoWasm extends Record<keyof typeof EXPORTS, (...args: number[]) => number> {
  memory: WebAssembly.Memory;
  /** The most that the heap may grow to. */
  heapLimit: number;
  /** Whether it was refused more. */
  starved: boolean;
}

let compiled: Promise<WebAssembly.Module> | undefined;

export async function instantiate(): Promise<DracoWasm> {
  compiled ??= WebAssembly.compile(dataUrlBytes(dataUrl));
  const growHeap = (wanted: number): number => {
    const [size, now] = [wanted >>> 0, wasm.memory.buffer.byteLength];
    if (size > wasm.heapLimit) {
      wasm.starved = true;
      return 0;
    }
    wasm.memory.grow(Math.ceil((Math.min(Math.max(size, 1.5 * now), wasm.heapLimit) - now) / PAGE_BYTES));
    return 1;
  };
  // The other two imports are C++'s throw and abort.
  const { exports } = await WebAssembly.instantiate(await compiled, { a: { a: giveUp, b: growHeap, c: giveUp } });
  const methods = Object.fromEntries(Object.entries(EXPORTS).map(([name, short]) => [name, exports[short]]));
  const wasm = { ...methods, memory: exports.d, heapLimit: 0, starved: false } as DracoWasm;
  wasm.start();
  return wasm;
}

function giveUp(): never {
  throw new Error('the decoder gave up');
}
