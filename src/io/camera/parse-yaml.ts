import type { CST, ParsedNode } from 'yaml';
import type { ByteReader } from '../bytes/byte-reader.js';
import { loaded } from '../bytes/loaded.js';
import { quoted } from '../text/characters.js';
import { checkGrowth, Field, type Value, wholeText } from './field.js';
import { CAMERA_LIMITS } from './limits.js';
import { addOnce, blameOf, isNumber } from './lines.js';

/** The one document of a YAML file. Tags, such as `!!opencv-matrix`, are passed over. */
export async function parseYaml(reader: ByteReader): Promise<Field> {
  const source = await wholeText(reader, CAMERA_LIMITS.yamlBytes, 'YAML');
  const yaml = await loaded('yaml', import('yaml'));
  const lineCounter = new yaml.LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  // OpenCV's directive is not YAML's, and its older releases put no --- after it.
  const text = source.replace(/^%YAML.*/m, '');
  const parser = new yaml.Parser(lineCounter.addNewLine);
  const tokens: CST.Token[] = [];
  lineCounter.addNewLine(0);
  // Fed piece by piece, so that deep nesting is refused before the package recurses into it.
  for (const lexeme of new yaml.Lexer().lex(text)) {
    tokens.push(...parser.next(lexeme));
    checkGrowth(reader, lineCounter.lineStarts.length, parser.stack.length, 0);
  }
  tokens.push(...parser.end());
  // The package's own test for repeated keys is quadratic.
  const documents = [...new yaml.Composer({ schema: 'failsafe', uniqueKeys: false }).compose(tokens)];
  for (const { errors } of documents) {
    if (errors.length === 0) continue;
    const problem = errors[0].message.slice(0, 120).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, '?');
    throw reader.lineError(`this is not valid YAML: ${problem}`, lineAt(errors[0].pos[0]));
  }
  // Echoing a ROS topic ends each message with ---, which starts an empty document.
  const [root, second] = documents.flatMap(({ contents }) => (yaml.isCollection(contents) ? [contents] : []));
  if (second) throw reader.lineError('a second document starts; expected one camera', lineAt(second.range[0]));

  const anchors = new Map<string, { value: Value; size: number }>();
  let values = 0;

  function convert(node: ParsedNode, key: string, depth: number): Value {
    if (yaml.isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) throw reader.lineError(`the alias ${quoted(node.source)} has no value yet`, lineAt(node.range[0]));
      values += target.size;
      return target.value;
    }
    if (yaml.isScalar(node)) {
      const word = String(node.value);
      // ROS names cameras by serial numbers, whose leading zeros matter.
      return isNumber(word) && key.toLowerCase() !== 'camera_name' ? Number(word) : word;
    }
    if (yaml.isSeq(node)) return node.items.map((item) => field(item, node, key, depth + 1));
    const members = new Map<string, Field>();
    for (const { key: label, value } of node.items) {
      const name = yaml.isScalar(label) ? String(label.value) : '';
      const place = label ?? node;
      const blame = blameOf(reader, lineAt(place.range[0]));
      addOnce(members, name, field(value, place, name, depth + 1), 'the field', blame);
    }
    return members;
  }

  function field(node: ParsedNode | null, parent: ParsedNode, key: string, depth: number): Field {
    const line = lineAt((node?.range ?? parent.range)[0]);
    const before = values++;
    checkGrowth(reader, line, depth, values);
    const value = node?.range ? convert(node, key, depth) : null;
    checkGrowth(reader, line, depth, values);
    if (node?.anchor) anchors.set(node.anchor, { value, size: values - before });
    return new Field(value, key, reader, line);
  }

  return root ? field(root, root, '', 0) : new Field(null, '', reader, 1);
}
