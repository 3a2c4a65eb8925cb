/** How the values of a field are packed. */
export interface Packing {
  isFloat: boolean;
  /** 0 for an integer that has only one value, and so takes no room. */
  bits: number;
  /** An integer is stored less this, and stands for itself times `scale`, plus `offset`. */
  minimum: bigint;
  scale: number;
  offset: number;
}

/** A value is read by whole words, which may reach this far past its last byte. */
const SLACK = 12;
const WORD = 2 ** 32;

/** The values of one field, lowest bit first. They arrive in pieces that may end anywhere, even within a value. */
export class Bytestream {
  private readonly packing: Packing;
  private bytes = new Uint8Array(SLACK);
  private end = 0;
  /** The first bit that has not been taken. */
  private bit = 0;

  constructor(packing: Packing) {
    this.packing = packing;
  }

  /** How many bytes are waiting. */
  get held(): number {
    return this.end - Math.ceil(this.bit / 8);
  }

  /** How many whole values are waiting. */
  get ready(): number {
    const { bits } = this.packing;
    return bits === 0 ? Infinity : Math.floor((8 * this.end - this.bit) / bits);
  }

  push(piece: Uint8Array): void {
    if (this.end + piece.length + SLACK > this.bytes.length) {
      const rest = this.bytes.subarray(Math.floor(this.bit / 8), this.end);
      const needed = rest.length + piece.length + SLACK;
      if (1.5 * needed > this.bytes.length) this.bytes = new Uint8Array(2 * needed);
      this.bytes.set(rest);
      this.end = rest.length;
      this.bit %= 8;
    }
    this.bytes.set(piece, this.end);
    this.end += piece.length;
  }

  /** Moves past `count` values that are ready, and gives a function that unpacks them. It is good until the next `push`. */
  take(count: number): () => Float64Array {
    const { packing, bit } = this;
    this.bit += count * packing.bits;
    return () => {
      const view = new DataView(this.bytes.buffer, Math.floor(bit / 8));
      const values = new Float64Array(count);
      if (!packing.isFloat) unpackIntegers(view, bit % 8, packing, values);
      else if (packing.bits === 32) for (let i = 0; i < count; i++) values[i] = view.getFloat32(4 * i, true);
      else for (let i = 0; i < count; i++) values[i] = view.getFloat64(8 * i, true);
      return values;
    };
  }
}

function unpackIntegers(view: DataView, first: number, packing: Packing, values: Float64Array): void {
  const { bits, minimum, scale, offset } = packing;
  // The minimum is added by halves, since with the default range it is −2⁶³, and would swallow a small value.
  const highMinimum = Number(minimum >> 32n);
  const lowMinimum = Number(BigInt.asUintN(32, minimum));
  const lowMask = bits >= 32 ? -1 : 2 ** bits - 1;
  const highMask = bits <= 32 ? 0 : (2 ** (bits - 32) - 1) | 0;
  for (let i = 0, bit = first; i < values.length; i++, bit += bits) {
    const low = (wordAt(view, bit) & lowMask) >>> 0;
    const high = highMask === 0 ? 0 : (wordAt(view, bit + 32) & highMask) >>> 0;
    values[i] = ((high + highMinimum) * WORD + (low + lowMinimum)) * scale + offset;
  }
}

function wordAt(view: DataView, bit: number): number {
  const at = bit >>> 3;
  const shift = bit & 7;
  // In two steps, because a shift by 32 is one by 0.
  return (view.getInt32(at, true) >>> shift) | ((view.getUint8(at + 4) << 24) << (8 - shift));
}
