import { FLOAT32, FLOAT64, INT16, INT32, isWithin, type Scalar, UINT8, UINT16, UINT32 } from '../../bytes/scalars.js';
import { claimName } from '../shared/attribute-names.js';
import { NORMALS, SCAN } from '../shared/scans.js';
import { COLORS, type Field, type Scan } from './description.js';

/** The surface normals of libE57's extension, under the prefix that it prescribes. */
export const NORMAL_FIELDS = ['nor:normalX', 'nor:normalY', 'nor:normalZ'];

export const COLOR_FLAG = 'isColorInvalid';

/** For a field, the one that is not 0 where its value means nothing. */
export const FLAGS = new Map([
  ['intensity', 'isIntensityInvalid'],
  ['timeStamp', 'isTimeStampInvalid'],
]);

/** What every chunk of a file has, whichever of it each scan has. */
export interface Layout {
  hasColor: boolean;
  attributes: { name: string; field: string; type: Scalar }[];
}

export function hasAll(scan: Scan, names: readonly string[]): boolean {
  return names.every((name) => scan.named.has(name));
}

/** Every field that is not spent on positions, colour or validity becomes an attribute, if it is `wanted`. */
export function layoutOf(scans: Scan[], wanted: readonly string[] | undefined): Layout {
  const uses = new Map<string, { fields: Field[]; flagged: boolean }>();
  for (const scan of scans) {
    const spent = [...scan.axes, scan.stateField, ...(hasAll(scan, COLORS) ? [...COLORS, COLOR_FLAG] : [])];
    for (const [name, flag] of FLAGS) if (scan.named.has(name)) spent.push(flag);
    for (const [name, field] of scan.named) {
      if (spent.includes(name)) continue;
      const use = uses.get(name) ?? { fields: [], flagged: false };
      use.fields.push(field);
      use.flagged ||= scan.named.has(FLAGS.get(name) ?? '');
      uses.set(name, use);
    }
  }
  const taken = new Set([SCAN]);
  const attributes = Array.from(uses, ([field, { fields, flagged }]) => ({
    field,
    name: claimName(NORMALS[NORMAL_FIELDS.indexOf(field)] ?? field, taken),
    type: typeFor(fields, flagged || fields.length < scans.length || NORMAL_FIELDS.includes(field)),
  }));
  return {
    hasColor: scans.some((scan) => hasAll(scan, COLORS)) && (wanted?.includes('color') ?? true),
    attributes: attributes.filter(({ name }) => wanted?.includes(name) ?? true),
  };
}

function typeFor(fields: Field[], needsFloat: boolean): Scalar {
  if (fields.every(({ isFloat, bits }) => isFloat && bits === 32)) return FLOAT32;
  if (needsFloat || fields.some(({ isFloat, scale, offset }) => isFloat || scale !== 1 || offset !== 0)) return FLOAT64;
  // By what the bits can hold, so that a value above its stated maximum does not wrap.
  const holds = ({ range }: Scalar): boolean =>
    fields.every(({ minimum, bits }) => [0, 2 ** bits - 1].every((raw) => isWithin(Number(minimum) + raw, range)));
  return [UINT8, UINT16, INT16, UINT32, INT32].find(holds) ?? FLOAT64;
}
