// The one description of each operation. The engine, the recorders, the comparison and the benchmark all read it, and
// each back end has a file of the operation's name in its `operations/` folder.
import { atMost, oneOf, whole } from './check.js';
import { checkKeep, type Keep } from './depth.js';
import { LINE_LIST, LINE_STRIP, POINT_LIST, type Topology, TRIANGLE_LIST } from './geometry.js';
import { IMAGE } from './image.js';
import { LIMITS } from './limits.js';
import type { Column } from './output.js';
import type { Cull, Space } from './types.js';

/** Every operation's own options, checked. One that an operation does not take has its default. */
export interface Settings {
  space: Space;
  topology: 'list' | 'strip';
  cull: Cull;
  pointSize: number;
  keep: Keep;
  accumulate: boolean;
  firstSource: number;
  budget: number;
}

export type OptionName = keyof Settings;

/** Each gives its default for `undefined`. */
const OPTIONS: { [Name in OptionName]: (value: unknown, field: string) => Settings[Name] } = {
  space: (value, field) => oneOf(value, field, ['screen', 'clip', 'ndc']),
  topology: (value, field) => oneOf(value, field, ['list', 'strip']),
  cull: (value, field) => oneOf(value, field, ['none', 'back', 'front']),
  pointSize: (value = 1, field) => atMost(whole(value, field, 1), LIMITS.pointSize, field),
  keep: checkKeep,
  accumulate: (value, field) => oneOf(value, field, [false, true]),
  firstSource: (value = 0, field) => whole(value, field),
  budget: (value = Infinity, field) => (value === Infinity ? value : whole(value, field)),
};

export const OPTION_NAMES = /* @__PURE__ */ Object.keys(OPTIONS) as readonly OptionName[];

export interface Description {
  /** The vertices of one element: a point, a segment or a triangle. */
  corners: 1 | 2 | 3;
  options: readonly OptionName[];
  /** A row for every element; rows for what is visible of them, in order; a row for each pixel; or instances. */
  gives: 'every' | 'visible' | 'image' | 'instances';
  columns: readonly Column[];
}

function visibleColumns(corners: number): Column[] {
  const columns: Column[] = [
    { name: 'screen', type: Float32Array, width: 4 * corners },
    { name: 'sources', type: Uint32Array, width: 1 },
    { name: 'weights', type: Float32Array, width: corners * corners },
  ];
  return corners === 1 ? columns.slice(0, 2) : columns;
}

export const OPERATIONS = {
  transform: {
    corners: 1,
    options: ['space'],
    gives: 'every',
    columns: [
      { name: 'positions', type: Float32Array, width: 4 },
      { name: 'outcodes', type: Uint16Array, width: 1 },
    ],
  },
  project: { corners: 1, options: [], gives: 'visible', columns: visibleColumns(1) },
  clipLines: { corners: 2, options: ['topology'], gives: 'visible', columns: visibleColumns(2) },
  clipTriangles: { corners: 3, options: ['cull'], gives: 'visible', columns: visibleColumns(3) },
  rasterize: {
    corners: 1,
    options: ['pointSize', 'keep', 'accumulate', 'firstSource', 'budget'],
    gives: 'image',
    columns: IMAGE,
  },
  rasterizeTriangles: {
    corners: 3,
    options: ['cull', 'keep', 'accumulate', 'firstSource'],
    gives: 'image',
    columns: IMAGE,
  },
  cull: { corners: 1, options: [], gives: 'instances', columns: [{ name: 'sources', type: Uint32Array, width: 1 }] },
} as const satisfies Record<string, Description>;

export type OperationName = keyof typeof OPERATIONS;

/** Those that read vertices. `cull` reads only matrices, which a back end's `Packer` does. */
export type VertexOperation = Exclude<OperationName, 'cull'>;

export const OPERATION_NAMES = /* @__PURE__ */ Object.keys(OPERATIONS) as readonly OperationName[];

export const DEFAULTS = /* @__PURE__ */ Object.fromEntries(
  /* @__PURE__ */ OPTION_NAMES.map((name) => [name, OPTIONS[name](undefined, name)]),
) as unknown as Readonly<Settings>;

/** Checks the options in `names`. `prefix` goes before their names in messages. */
export function checkSettings(options: object, names: readonly OptionName[], prefix = ''): Settings {
  const settings: Record<OptionName, unknown> = { ...DEFAULTS };
  for (const name of names) settings[name] = OPTIONS[name]((options as Partial<Settings>)[name], prefix + name);
  return settings as Settings;
}

export function topologyOf(operation: OperationName, { topology }: Settings): Topology {
  const lines = topology === 'strip' ? LINE_STRIP : LINE_LIST;
  return [POINT_LIST, lines, TRIANGLE_LIST][OPERATIONS[operation].corners - 1];
}
