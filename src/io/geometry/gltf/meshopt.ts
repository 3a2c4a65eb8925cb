// Buffer views in EXT_meshopt_compression, and in its successor, which adds a codec version and the colour filter.
import { grouped } from '../../../core/errors.js';
import { LIMITS } from '../../bytes/limits.js';
import { loaded } from '../../bytes/loaded.js';
import type { Entry } from './entry.js';

export const MESHOPT = ['KHR_meshopt_compression', 'EXT_meshopt_compression'];

type Strides = Record<string, (stride: number) => boolean>;

/** The strides that each mode and filter allows. The decoder itself checks none. */
const MODES: Strides = {
  ATTRIBUTES: (stride) => stride > 0 && stride <= 256 && stride % 4 === 0,
  TRIANGLES: (stride) => stride === 2 || stride === 4,
  INDICES: (stride) => stride === 2 || stride === 4,
};
const FILTERS: Strides = {
  NONE: () => true,
  OCTAHEDRAL: (stride) => stride === 4 || stride === 8,
  QUATERNION: (stride) => stride === 8,
  EXPONENTIAL: (stride) => stride % 4 === 0,
  COLOR: (stride) => stride === 4 || stride === 8,
};

/** Checks the extension's object. Nothing is loaded or allocated before `decode`. */
export function planMeshopt(entry: Entry): { size: number; decode(packed: Uint8Array): Promise<Uint8Array> } {
  const count = entry.whole('count');
  const stride = entry.whole('byteStride');
  const choose = (key: string, choices: Strides, fallback?: string): string => {
    const name = Object.keys(choices).find((each) => each === (entry.get(key) ?? fallback));
    if (!name) throw entry.error(key, `is not one of ${Object.keys(choices).join(', ')}`);
    if (!choices[name](stride))
      throw entry.error('byteStride', `is ${stride}, which the ${key} ${name} does not allow`);
    return name;
  };
  const mode = choose('mode', MODES);
  const filter = choose('filter', mode === 'ATTRIBUTES' ? FILTERS : { NONE: FILTERS.NONE }, 'NONE');
  if (mode === 'TRIANGLES' && count % 3 !== 0) throw entry.error('count', `is ${count}; expected a multiple of 3`);
  const size = count * stride;
  if (size + entry.whole('byteLength') > LIMITS.decoderBytes) {
    throw entry.fail(
      `${entry.path} needs more than the limit of ${grouped(LIMITS.decoderBytes)} bytes`,
      'limit-exceeded',
    );
  }
  return {
    size,
    async decode(packed: Uint8Array): Promise<Uint8Array> {
      const { MeshoptDecoder } = await loaded('meshoptimizer', import('meshoptimizer/decoder'));
      await loaded('meshoptimizer', MeshoptDecoder.ready);
      const bytes = new Uint8Array(size);
      try {
        MeshoptDecoder.decodeGltfBuffer(bytes, count, stride, packed, mode, filter);
      } catch {
        throw entry.fail(`the data of ${entry.path} is damaged`);
      }
      return bytes;
    },
  };
}
