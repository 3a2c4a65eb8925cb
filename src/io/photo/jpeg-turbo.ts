// Binds libjpeg-turbo's WebAssembly, whose own loader runs only in Node. It can decode straight to a smaller size.
import dataUrl from '@cwasm/jpeg-turbo/jpeg-turbo.wasm?url&inline';
import type { RgbaImage } from '../write/png.js';
import type { Size } from './resample.js';

interface TurboJpeg {
  memory: WebAssembly.Memory;
  malloc(bytes: number): number;
  tjInitDecompress(): number;
  /** The handle, the file and its length, the pixels, their width, pitch, height and format, and flags. */
  tjDecompress2(...values: number[]): number;
}

const TJPF_RGBA = 7;
/** Gives up at the first damage, and does not paint the rest grey. */
const TJFLAG_STOPONWARNING = 8192;

/** How the library leaves on an error. */
class Refusal extends Error {}

let compiled: Promise<WebAssembly.Module> | undefined;

async function instantiate(): Promise<TurboJpeg> {
  compiled ??= WebAssembly.compile(Uint8Array.from(atob(dataUrl.split(',')[1]), (byte) => byte.charCodeAt(0)));
  const refuse = (): never => {
    throw new Refusal();
  };
  const { exports } = await WebAssembly.instantiate(await compiled, {
    env: { setjmp: () => 0, longjmp: refuse },
    wasi_snapshot_preview1: {
      environ_sizes_get: () => 0,
      ...Object.fromEntries(['environ_get', 'proc_exit', 'fd_close', 'fd_seek', 'fd_write'].map((n) => [n, refuse])),
    },
  });
  return exports as unknown as TurboJpeg;
}

/**
 * The picture at its own size, or a half, quarter or eighth of it, rounded up. Gives nothing if the library has any
 * complaint. Each picture gets an instance, since a heap never shrinks and an error leaves it in no known state.
 */
export async function decodeTurbo(bytes: Uint8Array, { width, height }: Size): Promise<RgbaImage | undefined> {
  const { memory, malloc, tjInitDecompress, tjDecompress2 } = await instantiate();
  const length = 4 * width * height;
  try {
    const [handle, file, pixels] = [tjInitDecompress(), malloc(bytes.length) >>> 0, malloc(length) >>> 0];
    if (!handle || !file || !pixels) return undefined;
    new Uint8Array(memory.buffer).set(bytes, file);
    const shape = [width, 4 * width, height, TJPF_RGBA];
    if (tjDecompress2(handle, file, bytes.length, pixels, ...shape, TJFLAG_STOPONWARNING) !== 0) return undefined;
    return { width, height, data: new Uint8Array(memory.buffer, pixels, length).slice() };
  } catch (error) {
    if (error instanceof Refusal || error instanceof WebAssembly.RuntimeError) return undefined;
    throw error;
  }
}
