/** Where a point format keeps its optional fields, in bytes from the start of a record. */
export interface PointLayout {
  /** Without extra bytes. */
  length: number;
  gpsTime?: number;
  color?: number;
  nir?: number;
  waveform?: number;
}

/** Point formats 0 to 10. */
export const LAYOUTS: readonly PointLayout[] = [
  { length: 20 },
  { length: 28, gpsTime: 20 },
  { length: 26, color: 20 },
  { length: 34, gpsTime: 20, color: 28 },
  { length: 57, gpsTime: 20, waveform: 28 },
  { length: 63, gpsTime: 20, color: 28, waveform: 34 },
  { length: 30, gpsTime: 22 },
  { length: 36, gpsTime: 22, color: 30 },
  { length: 38, gpsTime: 22, color: 30, nir: 36 },
  { length: 59, gpsTime: 22, waveform: 30 },
  { length: 67, gpsTime: 22, color: 30, nir: 36, waveform: 38 },
];

/** LAS 1.4 rearranged the fields from this format on, and LAZ compresses those in layers. */
export const FIRST_EXTENDED_FORMAT = 6;
