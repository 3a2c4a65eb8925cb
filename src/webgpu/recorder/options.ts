import { atMost, describe, object, oneOf, whole } from '../../core/check.js';
import { bad } from '../../core/errors.js';
import {
  checkSettings,
  DEFAULTS,
  type Description,
  OPERATIONS,
  type Settings,
  topologyOf,
} from '../../core/operations.js';
import { type Column, rowBytes } from '../../core/output.js';
import type { RasterOptions, Space } from '../../core/types.js';
import { bindingLimit } from '../buffers.js';
import { POSITION_BYTES, type PositionFormat, type Variant } from '../shaders.js';
import type { Recorded, RecorderOptions } from './types.js';

/** A recorder's options, checked and with their defaults filled in. */
export interface Setup {
  operation: Recorded;
  gives: Description['gives'];
  capacity: number;
  views: number;
  space: Space;
  label: string;
  settings: Settings;
  variant: Variant;
  columns: readonly Column[];
}

const RECORDED: readonly Recorded[] = [
  'transform',
  'project',
  'clipLines',
  'clipTriangles',
  'rasterize',
  'rasterizeTriangles',
  'cull',
];
const MATRICES: Column = { name: 'matrices', type: Float32Array, width: 16 };
/** Each has buffers and dispatches of its own. */
const MOST_VIEWS = 64;
/** Each has 10 MB for the regions of recordings that wait to be submitted. */
const MOST_REGION_VIEWS = 16;

export function checkOptions(device: GPUDevice, options: RecorderOptions<Recorded>): Setup {
  if (object(options, 'options').operation === undefined) {
    throw bad('options.operation', `is undefined; expected one of ${RECORDED.map(describe).join(', ')}`);
  }
  const operation = oneOf(options.operation, 'options.operation', RECORDED);
  const { corners, gives, columns: given, options: own }: Description = OPERATIONS[operation];
  const culls = gives === 'instances';
  const { label = operation, indexFormat, views = 1 } = options;
  if (typeof label !== 'string') throw bad('options.label', `is ${describe(label)}; expected a string`);
  const space = oneOf(options.space ?? (gives === 'image' ? 'screen' : options.space), 'options.space', [
    'clip',
    'ndc',
    'screen',
  ]);
  const settings = checkSettings(
    options,
    ['topology', 'cull', 'pointSize', 'keep', 'accumulate', 'firstSource'],
    'options.',
  );
  const planes = oneOf(options.clipPlanes, 'options.clipPlanes', [false, true]);
  const lens = oneOf(options.lens, 'options.lens', [false, true]);
  const region = oneOf(options.region, 'options.region', [false, true]);
  const instanced = oneOf(options.instances, 'options.instances', [false, true]);
  const format = oneOf(
    options.positionFormat,
    'options.positionFormat',
    Object.keys(POSITION_BYTES) as PositionFormat[],
  );
  const indexed = indexFormat !== undefined;
  const indexBits = oneOf(indexFormat, 'options.indexFormat', ['uint16', 'uint32']) === 'uint16' ? 16 : 32;

  const foreign = (name: keyof Settings): boolean => settings[name] !== DEFAULTS[name] && !own.includes(name);
  const misplaced = {
    topology: foreign('topology'),
    cull: foreign('cull'),
    pointSize: foreign('pointSize'),
    keep: foreign('keep'),
    indexFormat: indexed && corners === 1,
    lens: lens && corners > 2,
    region: region && corners > 1,
    budget: (options as RasterOptions).budget !== undefined,
    space: culls ? options.space !== undefined : gives === 'image' && space !== 'screen',
    positionFormat: culls && options.positionFormat !== undefined,
  };
  for (const [name, wrong] of Object.entries(misplaced)) {
    if (wrong) throw bad(`options.${name}`, `does not apply to ${operation}; leave it out`);
  }
  for (const name of ['accumulate', 'firstSource'] as const) {
    if (settings[name]) throw bad(`options.${name}`, 'does not apply to a recorder, which starts each image anew');
  }
  // The clipper carries three coordinates of the input along an edge.
  if (planes && corners > 1 && format === 'float32x4') {
    throw bad('options.clipPlanes', `cannot cut 'float32x4' in ${operation}; cut where the positions have no w`);
  }

  const topology = topologyOf(operation, settings);
  const columns = culls ? [...given, MATRICES] : given;
  const noun = culls ? 'instances' : gives === 'image' ? 'pixels' : topology.noun;
  const capacity = atMost(
    whole(options.capacity, 'options.capacity', 1),
    Math.floor(bindingLimit(device) / Math.max(...columns.map(rowBytes))),
    'options.capacity',
    `options.capacity, in ${noun} that must fit one storage binding of this device,`,
  );
  atMost(whole(views, 'options.views', 1), region ? MOST_REGION_VIEWS : MOST_VIEWS, 'options.views');
  const variant: Variant = {
    topology,
    input: indexed ? indexBits : 0,
    format,
    instanced: instanced || culls,
    // The kernels of `cull` see only a list of planes, whatever the view has.
    planes: planes || culls,
    lens: lens || culls,
    region: region && !culls,
    clipSpace: space === 'clip',
    cull: settings.cull,
    squares: settings.pointSize > 1,
  };
  return { operation, gives, capacity, views, space, label, settings, variant, columns };
}
