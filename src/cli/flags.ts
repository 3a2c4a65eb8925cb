// The flags of the command. Their names and meanings are kept for good.
import { InvalidArgumentError, Option } from 'commander';
import { POSE_CHOICES } from '../camera/extrinsics.js';
import type { PoseConvention, UpAxis } from '../camera/index.js';
import { grouped } from '../core/errors.js';
import { LIMITS } from '../core/limits.js';
import type { BackendName, Cull } from '../index.js';
import { formatNames, type ReadOptions } from '../io/index.js';

export interface ReadFlags extends Pick<ReadOptions, 'format' | 'columns' | 'decimalMark'> {
  quiet?: boolean;
}

export interface Size {
  width: number;
  height: number;
}

export interface ProjectFlags extends ReadFlags {
  output: string[];
  keepWithheld?: boolean;
  hideClasses?: number[];
  readAll?: boolean;
  detail?: number;
  size?: Size;
  image?: string;
  camera?: string[];
  cameraName?: string;
  rectified?: boolean;
  pose?: string;
  poseDirection?: PoseConvention['direction'];
  poseOrder?: PoseConvention['order'];
  poseAxes?: PoseConvention['axes'];
  poseMode?: 'replace' | 'chain';
  eye?: number[];
  target?: number[];
  azimuth?: number;
  elevation?: number;
  zoom?: number;
  fov?: number;
  parallel?: boolean;
  pixelSize?: number;
  up?: UpAxis;
  near?: number;
  far?: number;
  colorBy?: string;
  colorRange?: [number, number];
  pointSize?: number;
  depthScale?: number;
  lasStep?: number;
  dropHidden?: boolean;
  hiddenTolerance?: number;
  cull?: Cull;
  vertices?: boolean;
  hideLines?: boolean;
  occluder?: string;
  occluderTolerance?: number;
  backend: 'auto' | BackendName;
}

export interface ColorFlags
  extends ReadFlags,
    Pick<
      ProjectFlags,
      'output' | 'rectified' | 'near' | 'far' | 'backend' | 'occluder' | 'occluderTolerance' | 'lasStep'
    > {
  camera: string[];
  cameraName?: string[];
  images: string;
}

/** Makes a parser of numbers between `separator`s, all of which together must pass `test`. */
function numbers(
  length: number,
  expected: string,
  test: (...values: number[]) => boolean,
  separator = /\s*,\s*|\s+/,
): (text: string) => number[] {
  return (text) => {
    const values = text
      .trim()
      .split(separator)
      .map((word) => (/^[-+.\de]+$/i.test(word) ? Number(word) : /^inf(inity)?$/i.test(word) ? Infinity : NaN));
    if (values.length === length && test(...values)) return values;
    throw new InvalidArgumentError(`Expected ${expected}.`);
  };
}

function number(expected: string, test: (value: number) => boolean): (text: string) => number {
  return (text) => numbers(1, expected, test)(text)[0];
}

const finite = (...values: number[]): boolean => values.every(Number.isFinite);
const isCount = (value: number): boolean => Number.isInteger(value) && value > 0;
const point = numbers(3, 'three numbers, such as 1.5,-2,10', finite);
const range = numbers(2, 'two rising numbers, such as 0,80', (low, high) => finite(low, high) && low < high);
const positive = number('a number above 0', (value) => finite(value) && value > 0);
const distance = number('a number, 0 or more', (value) => finite(value) && value >= 0);
const far = number('a number above 0, or inf', (value) => value > 0);
const angle = number('a number of degrees', finite);
const fov = number('degrees between 0 and 180', (value) => value > 0 && value < 180);
const side = number(`a whole number from 1 to ${LIMITS.pointSize}`, (n) => isCount(n) && n <= LIMITS.pointSize);

function classes(text: string, earlier: number[] = []): number[] {
  if (/^\d+(\s*,\s*\d+)*$/.test(text.trim())) return [...earlier, ...text.split(',').map(Number)];
  throw new InvalidArgumentError('Expected whole numbers, such as 7,18.');
}

function size(text: string): Size {
  const expected = `a width and a height, such as 1920x1080, each up to ${grouped(2 ** 20)}`;
  const [width, height] = numbers(
    2,
    expected,
    (...sides) => sides.every((n) => isCount(n) && n <= 2 ** 20),
    /[x×]/i,
  )(text);
  return { width, height };
}

function option<T>(flags: string, description: string, parse: (text: string, earlier: T) => T): Option {
  return new Option(flags, description).argParser(parse);
}

function repeated(path: string, earlier: string[] = []): string[] {
  return [...earlier, path];
}

/** Whether a flag keeps every value that it is given, and not only the last. */
export function isRepeatable({ parseArg }: Option): boolean {
  return parseArg === repeated || parseArg === classes;
}

function under(heading: string, options: Option[]): Option[] {
  return options.map((each) => each.helpGroup(heading));
}

export function readOptions(): Option[] {
  const names = (text: string): string[] => text.split(',').map((name) => name.trim());
  return [
    ...under('Reading the file:', [
      new Option('--format <format>', 'in place of detection').choices(formatNames()),
      option('--columns <names>', 'of a table, .bin or .npy, such as id,y,x,z', names),
      new Option('--decimal-mark <mark>', "a text table's decimal mark").choices(['.', ',']),
    ]),
    new Option('-q, --quiet', 'show no progress bar and no summary'),
  ];
}

export function projectOptions(): Option[] {
  const framing = (each: Option): Option => each.conflicts(['camera', 'eye']);
  return [
    option(
      '-o, --output <file>',
      'a file to write, whose ending says what it holds; may be repeated',
      repeated,
    ).makeOptionMandatory(),
    option('--size <WxH>', "in pixels (default: the camera's, or 1920x1080)", size).conflicts('image'),
    new Option('--image <photo>', 'PNG or JPEG to draw over, or to colour a PLY from; gives the size'),
    new Option('--keep-withheld', 'keep the points that a LAS file flags as withheld'),
    option('--hide-classes <numbers>', 'leave out the points of these classes, such as 7,18', classes),
    new Option('--read-all', 'also read the tiles and COPC nodes that are said to be out of view'),
    option('--detail <pixels>', 'read COPC only until points are this far apart; not exact', positive).conflicts(
      'readAll',
    ),
    new Option('--backend <name>', 'what computes').choices(['wasm', 'webgpu', 'auto', 'reference']).default('wasm'),
    ...under('The view (by default, one that frames the data):', [
      option('--camera <path>', "a calibration file, or a COLMAP model's folder; may be repeated", repeated),
      new Option('--camera-name <name>', "one of the file's cameras (default: the one named as the photo is)"),
      new Option('--rectified', "a ROS file's camera for the rectified image (default: for the raw one)"),
      option('--eye <x,y,z>', 'where the camera stands', point).conflicts('camera'),
      option('--target <x,y,z>', 'what the eye looks at (default: the middle of the data)', point),
      option('--fov <degrees>', 'from top to bottom (default: 60 with --eye, else 35)', fov).conflicts('camera'),
      framing(option('--azimuth <degrees>', 'frame from this far right of the front (default: 30)', angle)),
      framing(option('--elevation <degrees>', 'frame from this far above the horizon (default: 28)', angle)),
      framing(option('--zoom <factor>', 'frame this many times closer (default: 1)', positive)),
      new Option(
        '--parallel',
        'a plan, with a world file; with --elevation 0 an elevation; with --eye a section',
      ).conflicts(['camera', 'fov', 'image']),
      option(
        '--pixel-size <distance>',
        'of --parallel; without --size the picture holds all the data',
        positive,
      ).conflicts('zoom'),
      new Option('--up <axis>', 'the axis that points up; the default depends on the format').choices(['y', 'z']),
      option('--near <distance>', 'cut away what is nearer', positive),
      option('--far <distance>', 'cut away what is farther', far),
    ]),
    ...under('A pose for --camera, whose direction, order and axes must be named:', [
      new Option('--pose <numbers|file>', 'a matrix, a translation and a quaternion, or rvec and tvec'),
      new Option('--pose-direction <way>', 'which way it takes points').choices(POSE_CHOICES.direction),
      new Option('--pose-order <order>', 'of its numbers; t is the translation').choices(POSE_CHOICES.order),
      new Option('--pose-axes <axes>', "the camera's: z forward, z back, or x forward").choices(POSE_CHOICES.axes),
      new Option('--pose-mode <mode>', 'if the camera file has a pose too').choices(['replace', 'chain']),
    ]),
    ...under('For some outputs:', [
      new Option('--color-by <name>', '.png: depth, height, color, or another attribute'),
      option('--color-range <low,high>', '.png: the values at the ends of the ramp', range),
      option('--point-size <pixels>', '.png, .depth.png, --drop-hidden: the side of a point', side),
      option('--depth-scale <steps>', '.depth.png: steps for each unit of distance (default: 256)', positive),
      option('--las-step <distance>', '.las: round x, y and z to this scale', positive),
      new Option('--drop-hidden', '.csv, .npy, .ply, .las: leave out points behind nearer ones'),
      option('--hidden-tolerance <distance>', 'how far behind them a point may lie and stay', distance),
      new Option('--occluder <mesh>', 'leave out what lies behind this mesh'),
      option('--occluder-tolerance <distance>', 'how far behind it a point may lie and stay', distance),
      new Option('--vertices', ".png, .depth.png: draw a mesh's vertices, not its faces"),
      new Option('--hide-lines', ".svg: leave out what the mesh's faces hide"),
      new Option('--cull <faces>', '.svg: leave out triangles that face this way').choices(['none', 'back', 'front']),
    ]),
    ...readOptions(),
  ];
}

export function colorOptions(): Option[] {
  const shared = ['--rectified', '--near', '--far', '--backend', '--occluder', '--occluder-tolerance', '--las-step'];
  return [
    option('-o, --output <file>', 'a .ply or .las file to write; may be repeated', repeated).makeOptionMandatory(),
    option(
      '--camera <path>',
      "the photos' cameras: a file, or a COLMAP model's folder",
      repeated,
    ).makeOptionMandatory(),
    new Option('--images <folder>', 'holds a PNG or JPEG named as each camera is; or one photo').makeOptionMandatory(),
    option('--camera-name <name>', 'use only this camera; may be repeated', repeated),
    ...under(
      'Options:',
      projectOptions().filter(({ long }) => shared.includes(long as string)),
    ),
    ...readOptions(),
  ];
}
