import { loaded } from '../../bytes/loaded.js';
import { decode } from '../../text/characters.js';
import type { Format } from '../chunk.js';

/** Leica's text format for registered scans. */
export const ptx: Format = {
  label: 'PTX',
  names: ['ptx'],
  up: 'z',
  matches(start, { bareName }) {
    const lines = decode(start.subarray(0, 2048))
      .trim()
      .split(/\s*[\r\n]\s*/, 7);
    if (lines.length < 2 || !lines.slice(0, 2).every((line) => /^\d+$/.test(line))) return false;
    // No table has two counts, and then rows that grow longer.
    return /\.ptx$/i.test(bareName) || lines.map((line) => line.split(/\s+/).length).join('') === '1133334';
  },
  async *read(reader) {
    yield* (await loaded('clipspace (its PTX reader)', import('./scans.js'))).readScans(reader);
  },
};
