import { decode } from '../../text/characters.js';

/** The records that may state a file's coordinate system. */
export interface SystemRecords {
  wkt?: DataView;
  geoKeys?: DataView;
}

/** GeoTIFF's GTModelTypeGeoKey, and its value for longitude and latitude. */
const MODEL_TYPE_KEY = 1024;
const GEOGRAPHIC = 2;
const KEY_BYTES = 8;
/** A degree is some 100 km, so land in degrees is far taller than wide. Nothing measured in one unit is so thin. */
const TALLER_THAN_WIDE = 100;

/** Whether x and y are longitude and latitude: by the coordinate system, or without one by the header's bounds. */
export function isInDegrees({ wkt, geoKeys }: SystemRecords, min: number[], max: number[]): boolean {
  const text = wkt ? decode(new Uint8Array(wkt.buffer)) : '';
  // The first system named is the horizontal one; a projected system names its geographic base after itself.
  const kind = /\b(GEOG|GEOGRAPHIC|GEOD|GEODETIC|GEOC|PROJ|PROJECTED|LOCAL_|ENG)CR?S\s*[[(]/i.exec(text)?.[1];
  if (kind) return /^GEOG/i.test(kind) || (/^GEOD/i.test(kind) && /CS\s*[[(]\s*ellipsoidal/i.test(text));
  for (let at = KEY_BYTES; geoKeys && at + KEY_BYTES <= geoKeys.byteLength; at += KEY_BYTES) {
    if (geoKeys.getUint16(at, true) === MODEL_TYPE_KEY) return geoKeys.getUint16(at + 6, true) === GEOGRAPHIC;
  }
  const width = Math.max(max[0] - min[0], max[1] - min[1]);
  const onGlobe = min[0] >= -180 && max[0] <= 360 && min[1] >= -90 && max[1] <= 90;
  return onGlobe && width > 0 && max[2] - min[2] > TALLER_THAN_WIDE * width;
}
