import { type ErrorCode, grouped } from '../../core/errors.js';
import { loaded } from '../bytes/loaded.js';

export interface XmlElement {
  /** As written, with any prefix. */
  name: string;
  attributes: ReadonlyMap<string, string>;
  children: XmlElement[];
  /** The element's own text and CDATA, joined, and not trimmed. */
  text: string;
  /** Where its tag opens, counted from 1. */
  line: number;
}

export interface XmlLimits {
  characters: number;
  /** Elements and attributes together. */
  nodes: number;
  depth: number;
}

/** Makes an error at a line of the XML. */
export type XmlFail = (problem: string, line: number, code?: ErrorCode) => Error;

const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();

/**
 * The root element of well-formed XML. Only character references and XML's own five entities are replaced: a DOCTYPE
 * is passed over, and an entity that it declares is refused where it is used.
 */
export async function parseXml(text: string, limits: XmlLimits, fail: XmlFail): Promise<XmlElement> {
  if (text.length > limits.characters) {
    throw fail(`the XML has more than ${grouped(limits.characters)} characters`, 1, 'limit-exceeded');
  }
  const { SaxesParser } = await loaded('saxes', import('saxes'));
  const parser = new SaxesParser();
  const document: XmlElement = { name: '', attributes: NO_ATTRIBUTES, children: [], text: '', line: 1 };
  const open = [document];
  const current = (): XmlElement => open[open.length - 1];
  let nodes = 0;

  function count(): void {
    if (++nodes <= limits.nodes) return;
    throw fail(`the XML has more than ${grouped(limits.nodes)} elements and attributes`, parser.line, 'limit-exceeded');
  }

  function addText(piece: string): void {
    current().text += piece;
  }

  parser.on('opentagstart', ({ name }) => {
    count();
    // The parser has read one character past the name, which may be a line break.
    const line = parser.column === 0 ? parser.line - 1 : parser.line;
    if (open.length > limits.depth) throw fail(`elements nest more than ${limits.depth} deep`, line, 'limit-exceeded');
    const element: XmlElement = { name, attributes: NO_ATTRIBUTES, children: [], text: '', line };
    current().children.push(element);
    open.push(element);
  });
  parser.on('attribute', count);
  parser.on('opentag', ({ attributes }) => {
    const pairs = Object.entries(attributes);
    if (pairs.length > 0) current().attributes = new Map(pairs);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('error', ({ message }) => {
    const problem = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 120);
    throw fail(`this is not valid XML: ${problem.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?')}`, parser.line);
  });
  parser.write(text).close();
  return document.children[0];
}
