import { gather, LINE_LIST, LINE_STRIP, packedStream, type Stream, type Topology, ZERO } from './geometry.js';
import { Copies, type Instances } from './instances.js';

/** A stream of some instances' copies of another, and its topology. A strip becomes a list, so that no segment joins two. */
export function repeat(
  stream: Stream,
  topology: Topology,
  instances: Instances,
  chosen?: Uint32Array,
): [Stream, Topology] {
  const { matrices, elements, count } = instances;
  const { corners, step } = topology;
  const vertices = new Float64Array(3 * elements * corners);
  for (let i = 0; i < elements; i++) gather(stream, i * step, corners, ZERO, vertices, 3 * i * corners);
  const length = (chosen?.length ?? count) * elements * corners;
  const copies = new Copies(vertices, matrices, chosen);
  return [
    { ...packedStream(new Float64Array(0)), copies, vertexCount: length, length },
    topology === LINE_STRIP ? LINE_LIST : topology,
  ];
}
