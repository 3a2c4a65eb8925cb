import { decode } from '../../text/characters.js';
import type { SystemRecords } from './degrees.js';

/** GeoTIFF's keys for the EPSG codes of a projected, a geographic and a vertical system. */
const KEYS = { projected: 3072, geographic: 2048, vertical: 4096 } as const;
const USER_DEFINED = 32767;
const KEY_BYTES = 8;

/** A short name of a file's coordinate system, such as `EPSG:26910 + EPSG:5703`, by which files can be compared. */
export function systemName({ wkt, geoKeys }: SystemRecords): string | undefined {
  const names = wkt ? namesInWkt(decode(new Uint8Array(wkt.buffer))) : [];
  return (names.length === 0 && geoKeys ? namesInKeys(geoKeys) : names).join(' + ') || undefined;
}

/** Of the system, or of each part of a compound one: its own code, or else its title. Codes deeper in are of others. */
function namesInWkt(text: string): string[] {
  const level = /^\s*(COMPD_CS|COMPOUNDCRS)/i.test(text) ? 1 : 0;
  const names: string[] = [];
  let depth = 0;
  for (const [token, keyword, title, code] of text.matchAll(
    /(\w+)\s*[[(]\s*(?:"([^"]*)"(?:\s*,\s*"?(\d+)"?)?)?|"[^"]*"|[\])]/g,
  )) {
    if (keyword === undefined) {
      if (token[0] !== '"') depth--;
      continue;
    }
    const isCode = /^(AUTHORITY|ID)$/i.test(keyword);
    if (depth === level && /CR?S$/i.test(keyword)) names.push(JSON.stringify(title ?? ''));
    if (depth === level + 1 && isCode && code && names.length > 0) names[names.length - 1] = `${title}:${code}`;
    depth++;
  }
  return names;
}

function namesInKeys(geoKeys: DataView): string[] {
  const values = new Map<number, number>();
  for (let at = KEY_BYTES; at + KEY_BYTES <= geoKeys.byteLength; at += KEY_BYTES) {
    values.set(geoKeys.getUint16(at, true), geoKeys.getUint16(at + 6, true));
  }
  return [values.get(KEYS.projected) || values.get(KEYS.geographic), values.get(KEYS.vertical)].flatMap((code) =>
    code ? (code === USER_DEFINED ? 'a system of its own' : `EPSG:${code}`) : [],
  );
}
