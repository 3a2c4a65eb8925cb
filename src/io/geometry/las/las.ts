import { fixedString } from '../../text/characters.js';
import type { Format } from '../chunk.js';
import { decodeRecords } from './points.js';
import { lasRecords } from './records.js';

/** LAS 1.0 to 1.4. LAZ is the same records compressed, and COPC is LAZ in a particular order. */
export const las: Format = {
  label: 'LAS, LAZ',
  names: ['las', 'laz'],
  up: 'z',
  matches: (start) => fixedString(start, 0, 4) === 'LASF',
  read: (reader, options) => decodeRecords(lasRecords(reader, { threads: options?.threads }), options?.attributes),
};
