// Instances are judged as the repeated geometry that they stand for.
import { BLOCK, emptyBoxes, hullOf, rootOf } from '../../core/bounds.js';
import { fold } from '../../core/constants.js';
import type { Stream } from '../../core/geometry.js';
import { type Box, checkInstance, type Instances, instancesOf, SMALL_GEOMETRY } from '../../core/instances.js';
import { PLAIN_PACKER } from '../../core/packer.js';
import type { Culled } from '../../core/types.js';
import { planeDistance, toWorld, type Vec3 } from '../vertex.js';
import { ROUNDING } from './error-bound-units.js';
import { fail } from './report.js';
import type { Trial } from './vertices.js';

function boxOf(stream: Stream): Box {
  const boxes = emptyBoxes(Math.max(1, Math.ceil(stream.length / BLOCK)));
  PLAIN_PACKER.measure(stream, 0, stream.length, boxes);
  return rootOf(boxes);
}

/**
 * How far a back end may misplace a vertex on each axis of the world. A large geometry is read in its own space, from an
 * anchor in its box; `rounding` is what an upload adds there. A small one is multiplied out in float64.
 */
export function instanceError(stream: Stream, instances: Instances, rounding: readonly number[] = [0, 0, 0]): number[] {
  const box = boxOf(stream);
  const large = stream.length > SMALL_GEOMETRY && box[0] <= box[3];
  const own = rounding.map((error, axis) => (large ? error + 6 * ROUNDING * (box[axis + 3] - box[axis]) : 0));
  const error = [0, 0, 0];
  for (let i = instances.first; i < instances.end; i++) {
    checkInstance(instances, i);
    for (let axis = 0; axis < 3; axis++) {
      const sum = own.reduce((total, each, j) => total + each * Math.abs(instances.matrices[16 * i + 4 * j + axis]), 0);
      error[axis] = Math.max(error[axis], sum);
    }
  }
  return error;
}

/** A box that is within a few float32 roundings of being wholly outside a plane may go either way. */
export function compareCulled({ stream, view, report }: Trial, { count, sources }: Culled): void {
  const instances = instancesOf(view);
  const box = boxOf(stream);
  const folded = fold(view);
  const hull = hullOf(folded);
  const planes = Array.from({ length: hull.length / 4 }, (_, i) => hull.slice(4 * i, 4 * i + 4));
  const corners = Array.from(
    { length: 8 },
    (_, i) => [0, 1, 2].map((axis) => box[axis + 3 * ((i >> axis) & 1)]) as Vec3,
  );
  let row = 0;
  for (let instance = instances.first; instance < instances.end; instance++, report.checked++) {
    checkInstance(instances, instance);
    const world = corners.map((corner) => toWorld(instances.matrices.subarray(16 * instance), corner));
    const reach = Math.max(
      ...world.flatMap((point) => point.map((value, axis) => Math.abs(value - folded.anchor[axis]))),
    );
    // How far the box's best corner is inside its worst plane, in units of what rounding may add.
    const depths = planes.map((plane) => {
      const slack = 16 * ROUNDING * reach * (Math.abs(plane[0]) + Math.abs(plane[1]) + Math.abs(plane[2]));
      return Math.max(...world.map((point) => planeDistance(plane, point))) / (slack || Number.MIN_VALUE);
    });
    const depth = box[0] <= box[3] ? Math.min(...depths) : -Infinity;
    const kept = row < count && sources[row] === instance;
    if (kept) row++;
    if (kept && depth < -1) fail(report, `instance ${instance} is kept, but its box is wholly outside a plane`);
    else if (!kept && depth > 1) fail(report, `instance ${instance} is left out, but its box may be seen`);
    else if (kept !== depth >= 0) report.borderline++;
  }
  if (row < count) fail(report, `sources[${row}] is ${sources[row]}; expected instances of the view, in rising order`);
}
