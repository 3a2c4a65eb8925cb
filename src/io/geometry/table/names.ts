import { invalid } from '../../../core/errors.js';
import { DELIMITERS, filledCells } from './cells.js';

export const AXES = ['x', 'y', 'z'];

/** Other names for each axis, the likeliest first. */
const AXIS_WORDS = [
  ['easting', 'eastings', 'east', 'rechtswert', 'e', 'longitude', 'lon', 'long', 'lng'],
  ['northing', 'northings', 'north', 'hochwert', 'n', 'latitude', 'lat'],
  ['elevation', 'elev', 'height', 'altitude', 'alt', 'höhe', 'hoehe', 'level', 'rl', 'h', 'depth'],
];
const AXIS_AFFIXES = ['pos', 'position', 'point', 'points', 'p', 'coord', 'coordinate', 'utm', 'world'];

const CHANNELS = ['red', 'green', 'blue'];
const UNITS = /\([^()]*\)|\[[^[\]]*\]|\{[^{}]*\}/g;
const UNIT_SUFFIX = /[\s_/,](in )?(m|mm|cm|km|ft|feet|deg|met(er|re)s?)$/;

/** A name without its case, units and punctuation. */
function keyOf(name: string): string {
  const bare = name.slice(0, 200).normalize('NFKC').toLowerCase().replace(UNITS, '').trim().replace(UNIT_SUFFIX, '');
  return bare.replace(/^scalar_/, '').replace(/[^\p{L}\d]/gu, '');
}

/** For each axis, the columns that have the likeliest name for it. */
export function axisColumns(names: readonly string[]): number[][] {
  const keys = names.map(keyOf);
  return AXES.map((axis, i) => {
    const affixed = AXIS_AFFIXES.flatMap((affix) => [affix + axis, axis + affix]);
    // ParaView writes Points:0.
    const best = [axis, ...affixed, `points${i}`, ...AXIS_WORDS[i]].find((word) => keys.includes(word));
    return keys.flatMap((key, column) => (key === best ? column : []));
  });
}

export function countAxes(names: readonly string[]): number {
  return axisColumns(names).filter((columns) => columns.length > 0).length;
}

/** The names in a line, if they include all three axes. A header need not have the delimiter of its rows. */
export function headerNames(line: string, delimiter = DELIMITERS[0]): string[] | undefined {
  return [...new Set([delimiter, ...DELIMITERS])]
    .map((each) => (each === ' ' || line.includes(each) ? namesIn(line, each) : []))
    .find((names) => names.length >= 3 && countAxes(names) === 3);
}

export function namesIn(line: string, delimiter: string): string[] {
  const text = line.replace(/^\s*(#+|\/\/|%) *(\w+: +)?/, '');
  // Between blanks, a unit would count as a column.
  return filledCells(delimiter === ' ' ? text.replace(UNITS, ' ') : text, delimiter);
}

/** The names with position, colour, intensity and classification called what every format calls them. */
function standardNames(names: readonly string[], axes: number[]): string[] {
  const keys = names.map(keyOf);
  const standard = [...names];
  const rename = (to: string[], spellings: string[][]): void => {
    const found = spellings.find((words) => words.every((word) => keys.includes(word)));
    for (const [i, word] of (found ?? []).entries()) standard[keys.indexOf(word)] = to[i];
  };
  rename(AXES, [axes.map((column) => keys[column])]);
  // CloudCompare marks colour from 0 to 1 with an f.
  rename(CHANNELS, [CHANNELS, ['r', 'g', 'b'], ['rf', 'gf', 'bf']]);
  rename(['intensity'], keys.includes('j') ? [['intensity']] : [['intensity'], ['i']]);
  rename(['classification'], [['classification'], ['class']]);
  return standard;
}

/** The standard names for columns that must name each axis once. `fail` makes the error if they do not. */
export function checkedNames(names: readonly string[], fail: (problem: string) => Error): string[] {
  const axes = axisColumns(names).map((columns, axis) => {
    if (columns.length === 1) return columns[0];
    throw fail(`has ${columns.length === 0 ? 'no' : 'more than one'} column for ${AXES[axis]}`);
  });
  return standardNames(names, axes);
}

/** The standard names for the `columns` option. */
export function givenNames(names: readonly string[]): string[] {
  return checkedNames(names, (problem) => invalid(`options.columns ${problem}`, 'columns'));
}

/** Whether x and y come from columns of longitude and latitude. */
export function areDegrees(names: readonly string[]): boolean {
  const [x, y] = axisColumns(names).map(([column]) => keyOf(names[column] ?? ''));
  return /^(lon|lng)/.test(x) && y.startsWith('lat');
}

/** Whether a column of this name is likely to mix numbers and words, as point names do: 101, 102, CP1. */
export function isLabel(name: string): boolean {
  return /^((point|pt)?(id|name|no|nr|number)?|p|code|d|desc|description|label|comment|note|remark)s?$/.test(
    keyOf(name),
  );
}
