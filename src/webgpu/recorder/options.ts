import { atMost, describe, object, oneOf, whole } from '../../core/check.js';
import { bad, invalid } from '../../core/errors.js';
import { LINE_LIST, LINE_STRIP, POINT_LIST, TRIANGLE_LIST } from '../../core/geometry.js';
import { type Column, POINTS, primitiveColumns, rowBytes, TRANSFORMED } from '../../core/output.js';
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

const OPERATIONS = ['transform', 'project', 'clipLines', 'clipTriangles'] as const;

export function checkOptions(device: GPUDevice, options: RecorderOptions): Setup {
  if (object(options, 'options').operation === undefined) {
    throw bad('options.operation', `is undefined; expected one of ${OPERATIONS.map(describe).join(', ')}`);
  }
  const operation = oneOf(options.operation, 'options.operation', OPERATIONS);
  const { label = operation, indexFormat } = options;
  if (typeof label !== 'string') throw bad('options.label', `is ${describe(label)}; expected a string`);
  const space = oneOf(options.space, 'options.space', ['clip', 'ndc', 'screen']);
  const strip = oneOf(options.topology, 'options.topology', ['list', 'strip']) === 'strip';
  const cull = oneOf(options.cull, 'options.cull', ['none', 'back', 'front']);
  const planes = oneOf(options.clipPlanes, 'options.clipPlanes', [false, true]);
  const lens = oneOf(options.lens, 'options.lens', [false, true]);
  const indexed = indexFormat !== undefined;
  const indexBits = oneOf(indexFormat, 'options.indexFormat', ['uint16', 'uint32']) === 'uint16' ? 16 : 32;

  const lines = strip ? LINE_STRIP : LINE_LIST;
  const topology = { transform: POINT_LIST, project: POINT_LIST, clipLines: lines, clipTriangles: TRIANGLE_LIST }[
    operation
  ];
  const { corners } = topology;
  const misplaced = {
    topology: strip && corners !== 2,
    cull: cull !== 'none' && corners !== 3,
    indexFormat: indexed && corners === 1,
    lens: lens && corners > 1,
  };
  for (const [name, wrong] of Object.entries(misplaced)) {
    if (wrong) throw invalid(`options.${name} does not apply to ${operation}; leave it out`);
  }

  const columns = operation === 'transform' ? TRANSFORMED : corners === 1 ? POINTS : primitiveColumns(corners);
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
    cull,
  };
  return { operation, capacity, space, label, variant, columns };
}
