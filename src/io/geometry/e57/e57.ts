import { loaded } from '../../bytes/loaded.js';
import { fixedString } from '../../text/characters.js';
import type { Format } from '../chunk.js';

/** ASTM E2807: scans in binary sections, described by XML, in pages that each end in a checksum. */
export const e57: Format = {
  label: 'E57',
  names: ['e57'],
  up: 'z',
  matches: (start) => fixedString(start, 0, 8) === 'ASTM-E57',
  async *read(reader, options) {
    yield* (await loaded('clipspace (its E57 reader)', import('./scans.js'))).readScans(reader, options?.attributes);
  },
};
