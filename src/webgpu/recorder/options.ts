import { atMost, describe, object, oneOf, whole } from '../../core/check.js';
import { bad } from '../../core/errors.js';
import {
  checkSettings,
  DEFAULTS,
  type Description,
  OPERATION_NAMES,
  OPERATIONS,
  topologyOf,
} from '../../core/operations.js';
import { type Column, rowBytes } from '../../core/output.js';
import type { Space } from '../../core/types.js';
import { bindingLimit } from '../buffers.js';
import type { Variant } from '../shaders.js';
import type { RecorderOperation, RecorderOptions } from './types.js';

/** A recorder's options, checked and with their defaults filled in. */
export interface Setup {
  operation: RecorderOperation;
  capacity: number;
  space: Space;
  label: string;
  variant: Variant;
  columns: readonly Column[];
}

const RECORDED = /* @__PURE__ */ OPERATION_NAMES.filter((name) =>
  ['every', 'visible'].includes(OPERATIONS[name].gives),
) as RecorderOperation[];

export function checkOptions(device: GPUDevice, options: RecorderOptions): Setup {
  if (object(options, 'options').operation === undefined) {
    throw bad('options.operation', `is undefined; expected one of ${RECORDED.map(describe).join(', ')}`);
  }
  const operation = oneOf(options.operation, 'options.operation', RECORDED);
  const { label = operation, indexFormat } = options;
  if (typeof label !== 'string') throw bad('options.label', `is ${describe(label)}; expected a string`);
  const space = oneOf(options.space, 'options.space', ['clip', 'ndc', 'screen']);
  const settings = checkSettings(options, ['topology', 'cull'], 'options.');
  const planes = oneOf(options.clipPlanes, 'options.clipPlanes', [false, true]);
  const lens = oneOf(options.lens, 'options.lens', [false, true]);
  const indexed = indexFormat !== undefined;
  const indexBits = oneOf(indexFormat, 'options.indexFormat', ['uint16', 'uint32']) === 'uint16' ? 16 : 32;

  const { corners, columns, options: own }: Description = OPERATIONS[operation];
  const topology = topologyOf(operation, settings);
  const misplaced = {
    topology: settings.topology !== DEFAULTS.topology && !own.includes('topology'),
    cull: settings.cull !== DEFAULTS.cull && !own.includes('cull'),
    indexFormat: indexed && corners === 1,
    lens: lens && corners > 1,
  };
  for (const [name, wrong] of Object.entries(misplaced)) {
    if (wrong) throw bad(`options.${name}`, `does not apply to ${operation}; leave it out`);
  }

  const capacity = atMost(
    whole(options.capacity, 'options.capacity', 1),
    Math.floor(bindingLimit(device) / Math.max(...columns.map(rowBytes))),
    'options.capacity',
    `options.capacity, in ${topology.noun} that must fit one storage binding of this device,`,
  );
  const variant: Variant = {
    topology,
    input: indexed ? indexBits : 0,
    planes,
    lens,
    clipSpace: space === 'clip',
    cull: settings.cull,
    squares: false,
  };
  return { operation, capacity, space, label, variant, columns };
}
