import type { RgbaImage } from '../write/png.js';

export type Size = Pick<RgbaImage, 'width' | 'height'>;

/** The size, with its sides halved and rounded up until it has at most `most` pixels. */
export function halvedToFit({ width, height }: Size, most: number): Size {
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  return size.width * size.height <= most ? size : halvedToFit({ width: width / 2, height: height / 2 }, most);
}

/** Stretches a picture to another size, each pixel the mean of those that it covers. It takes a row at a time. */
export function resampleRows(from: Size, rowAt: (y: number) => ArrayLike<number>, { width, height }: Size): RgbaImage {
  const data = new Uint8Array(4 * width * height);
  if (width === from.width && height === from.height) {
    for (let y = 0; y < height; y++) data.set(rowAt(y), 4 * width * y);
    return { width, height, data };
  }
  const spans = (length: number, count: number): [starts: Uint32Array, ends: Uint32Array] => {
    const starts = new Uint32Array(count).map((_, i) => (i * length) / count);
    return [starts, starts.map((start, i) => Math.max(start + 1, starts[i + 1] ?? length))];
  };
  const [lefts, rights] = spans(from.width, width);
  const [tops, bottoms] = spans(from.height, height);
  const sums = new Float64Array(4 * from.width);
  for (let y = 0, to = 0; y < height; y++) {
    sums.fill(0);
    for (let source = tops[y]; source < bottoms[y]; source++) {
      const row = rowAt(source);
      for (let at = 0; at < sums.length; at++) sums[at] += row[at];
    }
    for (let x = 0; x < width; x++) {
      const area = (rights[x] - lefts[x]) * (bottoms[y] - tops[y]);
      for (let c = 0; c < 4; c++) {
        let sum = 0;
        for (let source = lefts[x]; source < rights[x]; source++) sum += sums[4 * source + c];
        data[to++] = sum / area + 0.5;
      }
    }
  }
  return { width, height, data };
}

/** The picture itself, if it has that size already. */
export function resample(image: RgbaImage, size: Size): RgbaImage {
  const { width, height, data } = image;
  if (width === size.width && height === size.height) return image;
  return resampleRows(image, (y) => data.subarray(4 * width * y, 4 * width * (y + 1)), size);
}
