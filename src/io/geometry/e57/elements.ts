import type { ErrorCode } from '../../../core/errors.js';
import { quoted } from '../../text/characters.js';
import type { XmlElement, XmlFail } from '../../text/xml.js';
import type { Packing } from './bytestream.js';

const LEAST_INTEGER = -(2n ** 63n);
const GREATEST_INTEGER = 2n ** 63n - 1n;

/** Reads the typed elements of E57's XML, with the standard's defaults. An element with no text is 0. */
export class Elements {
  private readonly fail: XmlFail;

  constructor(fail: XmlFail) {
    this.fail = fail;
  }

  error(element: XmlElement, problem: string, code?: ErrorCode): Error {
    return this.fail(`${quoted(element.name)} ${problem}`, element.line, code);
  }

  find(parent: XmlElement, name: string): XmlElement | undefined {
    const [first, second] = parent.children.filter((child) => child.name === name);
    if (second) throw this.error(second, 'is there twice');
    return first;
  }

  child(parent: XmlElement, name: string): XmlElement {
    const child = this.find(parent, name);
    if (!child) throw this.error(parent, `has no "${name}"`);
    return child;
  }

  /** The finite value of a Float, an Integer or a ScaledInteger. */
  number(element: XmlElement): number {
    const { scale, offset } = this.packing(element);
    return this.finite(element, 'value', element.text.trim() || '0') * scale + offset;
  }

  /** The least and greatest value that such an element says it may have. NaN where it does not say. */
  range(element: XmlElement): number[] {
    const { scale, offset } = this.packing(element);
    return ['minimum', 'maximum'].map((end) => Number(element.attributes.get(end)) * scale + offset);
  }

  /** An attribute that must be there, and counts something. */
  size(element: XmlElement, attribute: string): number {
    const value = this.integer(element, attribute);
    if (value === undefined || value < 0n) throw this.error(element, `needs a ${attribute} of 0 or more`);
    return Number(value);
  }

  packing(element: XmlElement): Packing {
    const { attributes } = element;
    const type = attributes.get('type') ?? '';
    if (type === 'Float') {
      const precision = attributes.get('precision') ?? 'double';
      if (precision !== 'single' && precision !== 'double') {
        throw this.error(element, `has the precision ${quoted(precision)}; expected "single" or "double"`);
      }
      return { isFloat: true, bits: precision === 'single' ? 32 : 64, minimum: 0n, scale: 1, offset: 0 };
    }
    if (type !== 'Integer' && type !== 'ScaledInteger') {
      throw this.error(element, `has the type ${quoted(type)}; expected Float, Integer or ScaledInteger`);
    }
    const minimum = this.integer(element, 'minimum') ?? LEAST_INTEGER;
    const span = (this.integer(element, 'maximum') ?? GREATEST_INTEGER) - minimum;
    if (span < 0n) throw this.error(element, 'has a minimum above its maximum');
    const term = (name: string, otherwise: number): number => {
      const text = type === 'ScaledInteger' ? attributes.get(name) : undefined;
      return text === undefined ? otherwise : this.finite(element, name, text.trim());
    };
    const bits = span === 0n ? 0 : span.toString(2).length;
    return { isFloat: false, bits, minimum, scale: term('scale', 1), offset: term('offset', 0) };
  }

  private integer(element: XmlElement, attribute: string): bigint | undefined {
    const text = element.attributes.get(attribute)?.trim();
    if (text === undefined) return undefined;
    const value = /^[+-]?\d{1,20}$/.test(text) ? BigInt(text) : undefined;
    if (value !== undefined && value >= LEAST_INTEGER && value <= GREATEST_INTEGER) return value;
    throw this.error(element, `has the ${attribute} ${quoted(text)}; expected an integer of 64 bits`);
  }

  private finite(element: XmlElement, what: string, text: string): number {
    if (/^[\d.e+-]+$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
    throw this.error(element, `has the ${what} ${quoted(text)}; expected a finite number`);
  }
}
