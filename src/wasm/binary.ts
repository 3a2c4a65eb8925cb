// The compiled kernels. There are two builds, and only the one that is used is fetched.

/** A function that applies `f32x4.relaxed_madd`, which validates only where relaxed SIMD is offered. */
const RELAXED_TEST = '0061736d0100000001060160017b017b030201000a0d010b00200020002000fd85020b';
/** The name of the imported memory, then its kind. The flags of its limits follow. */
const MEMORY_IMPORT = '066d656d6f727902';

export interface Binary {
  module: WebAssembly.Module;
  /** The pages that its fixed areas take. */
  pages: number;
  relaxed: boolean;
}

const compiled = new Map<string, Binary>();

function bytesOf(hex: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(hex.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = Number.parseInt(hex.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

/** Relaxed SIMD fuses multiplies and adds, which the error bound allows. `plain` rules it out. */
export async function loadBinary(shared: boolean, plain = false): Promise<Binary> {
  const relaxed = !plain && WebAssembly.validate(bytesOf(RELAXED_TEST));
  const key = `${shared} ${relaxed}`;
  let binary = compiled.get(key);
  if (!binary) {
    const { default: hex } = await (relaxed ? import('./relaxed.js') : import('./plain.js'));
    const bytes = bytesOf(hex);
    // The kernels use no atomics, so one bit of the import is all that tells a module for shared memory from the other.
    const flags = (hex.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length) / 2;
    if (shared) bytes[flags] |= 2;
    binary = { module: await WebAssembly.compile(bytes), pages: bytes[flags + 1], relaxed };
    compiled.set(key, binary);
  }
  return binary;
}
