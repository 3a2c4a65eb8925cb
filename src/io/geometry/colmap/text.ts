import type { ByteReader } from '../../bytes/byte-reader.js';
import { KeywordScanner } from '../../text/keyword-scanner.js';
import type { Chunk } from '../chunk.js';

/** `points3D.txt` of a COLMAP text model. It is no table, because each row ends in a track of its own length. */
export async function* readText(reader: ByteReader): AsyncGenerator<Chunk, void> {
  const text = new KeywordScanner(reader);
  do {
    const [ids, positions, color, errors]: number[][] = [[], [], [], []];
    while (text.nextLine()) {
      if (text.atDigits()) {
        for (const column of [ids, positions, positions, positions, color, color, color, errors]) {
          column.push(text.number());
        }
      } else if (!text.word().startsWith('#')) {
        throw text.error('expected the number of a point, or a comment');
      }
      text.skipFields();
    }
    yield {
      kind: 'vertices',
      positions: Float64Array.from(positions),
      color: Uint8Array.from(color),
      attributes: new Map(Object.entries({ id: Float64Array.from(ids), error: Float64Array.from(errors) })),
    };
  } while (await text.load());
}
