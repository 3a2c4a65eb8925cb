import type { DecodedPng } from 'fast-png';
import type { ByteReader } from '../bytes/byte-reader.js';
import { loaded } from '../bytes/loaded.js';
import { concat } from '../write/bytes.js';
import type { RgbaImage } from '../write/png.js';
import { orientationOf } from './exif.js';
import { checkSize } from './limits.js';
import { resampleRows, type Size } from './resample.js';
import type { Stored } from './stored.js';

/** By colour type. */
const PNG_CHANNELS = [1, 0, 3, 1, 2, 0, 4];

interface Chunks extends Pick<Stored, 'orientation' | 'animated'> {
  /** Those that make the pixels. Others, such as a compressed colour profile, are never given to the decoder. */
  kept: Uint8Array[];
  compressed: Uint8Array[];
}

function pngChunks(reader: ByteReader): Chunks {
  const { bytes } = reader;
  const view = reader.view();
  const kept = [bytes.subarray(0, 8)];
  const compressed: Uint8Array[] = [];
  let orientation = 1;
  let animated = false;
  for (let at = 8, type = ''; type !== 'IEND'; ) {
    const end = at + 12 + (at + 12 <= bytes.length ? view.getUint32(at) : 0);
    if (end > bytes.length) throw reader.endError('the picture is cut short');
    type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    if ((type === 'IHDR' && end - at === 25) !== (at === 8)) throw reader.error('expected one header, first', at);
    if (['IHDR', 'PLTE', 'tRNS', 'IDAT', 'IEND'].includes(type)) kept.push(bytes.subarray(at, end));
    if (type === 'IDAT') compressed.push(bytes.subarray(at + 8, end - 4));
    if (type === 'eXIf') orientation = orientationOf(bytes.subarray(at + 8, end - 4));
    if (type === 'acTL') animated = true;
    at = end;
  }
  return { kept, compressed, orientation, animated };
}

/** How long zlib data is when inflated, or some length above `most`. Holds none of it. */
async function inflatedLength(compressed: Uint8Array[], most: number): Promise<number> {
  const pieces = new Blob([concat(compressed)]).stream().pipeThrough(new DecompressionStream('deflate')).getReader();
  let length = 0;
  for (let piece = await pieces.read(); !piece.done; piece = await pieces.read()) {
    length += piece.value.length;
    if (length > most) break;
  }
  await pieces.cancel();
  return length;
}

export async function openPng(reader: ByteReader): Promise<Stored> {
  const { kept, compressed, orientation, animated } = pngChunks(reader);
  const [width, height] = [reader.view().getUint32(16), reader.view().getUint32(20)];
  const [depth, colorType, , , interlaced] = reader.bytes.subarray(24, 29);
  checkSize(reader, width, height, 16);
  // The decoder takes each such pixel for a whole byte.
  if (interlaced && depth < 8) throw reader.error('interlacing below 8 bits is not read; save it without', 28);
  if (!PNG_CHANNELS[colorType]) throw reader.error(`there is no colour type ${colorType}`, 25);

  // The decoder inflates without bound, and pads what is missing. Interlacing adds under two filter bytes a row.
  const least = height * (1 + Math.ceil((width * depth * PNG_CHANNELS[colorType]) / 8));
  const most = least + 2 * height + 8;
  const length = await inflatedLength(compressed, most);
  if (length < least || length > most) {
    throw reader.error(
      `the pixel data is too ${length < least ? 'short' : 'long'} for ${width} × ${height} pixels`,
      16,
    );
  }
  const decode = async (size: Size): Promise<RgbaImage> => {
    const codec = await loaded('fast-png', import('fast-png'));
    const png = codec.decode(concat(kept), { checkCrc: true });
    if (colorType === 3 && !png.palette) throw reader.error('the palette is missing', 25);
    // A palette beside true colour is only a suggestion.
    return resampleRows(png, rowsOf(png, colorType === 3 ? png.palette : undefined), size);
  };
  return { width, height, orientation, animated, decode };
}

/** Gives each row in RGBA, in memory that the next one uses again. */
function rowsOf(png: DecodedPng, palette?: number[][]): (row: number) => Uint8Array {
  const { width, height, data, depth, channels, transparency } = png;
  const rgba = new Uint8Array(4 * width);
  const greatest = 2 ** depth - 1;
  const rowLength = data.length / height;
  const sample = (row: number, i: number): number =>
    depth >= 8
      ? data[row * rowLength + i]
      : (data[row * rowLength + ((i * depth) >> 3)] >> (8 - depth - ((i * depth) & 7))) & greatest;
  const step = channels < 3 ? 0 : 1;
  return (row) => {
    for (let i = 0, at = 0; i < width * channels; i += channels, at += 4) {
      if (palette) {
        rgba.fill(0, at, at + 3)[at + 3] = 255;
        rgba.set(palette[sample(row, i)] ?? [], at);
        continue;
      }
      let keyed = transparency !== undefined;
      for (let c = 0; c < 3; c++) {
        const value = sample(row, i + c * step);
        keyed &&= value === transparency?.[c * step];
        rgba[at + c] = (255 * value) / greatest + 0.5;
      }
      rgba[at + 3] = channels % 2 === 0 ? (255 * sample(row, i + channels - 1)) / greatest + 0.5 : keyed ? 0 : 255;
    }
    return rgba;
  };
}
