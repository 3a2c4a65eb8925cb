import type { ByteReader } from '../bytes/byte-reader.js';
import type { XmlElement } from '../text/xml.js';
import { checkGrowth, Field, type Value } from './field.js';
import { addOnce, blameOf, isNumber } from './lines.js';

/** OpenCV's `FileStorage` in XML, as the tree that the same file gives in YAML. */
export function storageOf(root: XmlElement, reader: ByteReader): Field {
  let values = 0;

  function field(value: Value, key: string, line: number): Field {
    checkGrowth(reader, line, 0, ++values);
    return new Field(value, key, reader, line);
  }

  function convert({ children, text, line }: XmlElement, key: string): Field {
    if (children.some(({ name }) => name !== '_')) {
      const members = new Map<string, Field>();
      for (const child of children) {
        addOnce(members, child.name, convert(child, child.name), 'the field', blameOf(reader, child.line));
      }
      return field(members, key, line);
    }
    // A list's items are words, or elements named _.
    const items = children.map((child) => convert(child, key));
    for (const [word, inQuotes] of text.matchAll(/"([^"]*)"|\S+/g)) {
      const isName = key.toLowerCase() === 'camera_name';
      items.push(field(inQuotes ?? (isNumber(word) && !isName ? Number(word) : word), key, line));
    }
    return items.length === 1 && children.length === 0 && key !== 'data' ? items[0] : field(items, key, line);
  }

  return convert(root, '');
}
