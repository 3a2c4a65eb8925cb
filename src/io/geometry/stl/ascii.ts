import type { ByteReader } from '../../bytes/byte-reader.js';
import { FloatList } from '../../bytes/lists.js';
import { quoted } from '../../text/characters.js';
import { KeywordScanner } from '../../text/keyword-scanner.js';

/** The keywords of a solid in order. After the last comes `facet` again, or `endsolid`. */
const KEYWORDS = ['solid', 'facet', 'outer', 'loop', 'vertex', 'vertex', 'vertex', 'endloop', 'endfacet'];
const SOLID = 0;
const FACET = 1;

/** Yields the corners of the facets of every solid, a block at a time. */
export async function* readAscii(reader: ByteReader): AsyncGenerator<Float32Array | Float64Array, void> {
  const text = new KeywordScanner(reader);
  const positions = new FloatList();
  let step = SOLID;
  while (await text.load()) {
    while (text.nextLine()) step = readStep(text, step, positions);
    yield positions.take();
  }
  if (step !== SOLID) throw text.error('the file ends before "endsolid"');
}

/** Reads a keyword and what belongs to it, and gives the next step. */
function readStep(text: KeywordScanner, step: number, positions: FloatList): number {
  const keyword = KEYWORDS[step];
  if (!text.accept(keyword)) {
    const between = step === FACET ? text.accept('endsolid') : step === SOLID && text.atPadding();
    if (!between) throw text.error(`expected "${keyword}", but found ${quoted(text.word())}`);
    text.skipFields();
    return SOLID;
  }
  if (keyword === 'vertex') {
    for (let axis = 0; axis < 3; axis++) {
      const value = text.number();
      if (!positions.wide && !text.fitsFloat32(value)) positions.wide = true;
      positions.push(value);
    }
  } else if (step === SOLID) {
    text.skipFields();
  } else if (step === FACET && text.accept('normal')) {
    // Not parsed: for a facet without area, writers print NaN in every way there is.
    for (let axis = 0; axis < 3; axis++) text.skipField();
  }
  return step + 1 < KEYWORDS.length ? step + 1 : FACET;
}
