import type { Backend } from '../core/backend.js';
import { grouped } from '../core/errors.js';
import { gather, packedStream, type Stream, ZERO } from '../core/geometry.js';
import { allocate } from '../core/output.js';
import type { Copy } from './elements.js';
import { IMPLEMENTATIONS } from './operations/index.js';

async function store(stream: Stream): Promise<Copy> {
  const { length, wide } = stream;
  const positions = allocate(`${grouped(length)} vertices`, () => new (wide ? Float64Array : Float32Array)(3 * length));
  gather(stream, 0, length, ZERO, positions, 0);
  const copy = packedStream(positions);
  const release = (): void => {
    copy.positions = new Float32Array(0);
  };
  return { length, stream: copy, release };
}

export function createReferenceBackend(): Backend<Copy> {
  const description = 'plain float64 loops';
  return {
    name: 'reference',
    description,
    lost: false,
    store,
    run: (job, target) => IMPLEMENTATIONS[job.operation](job, target as never),
    destroy(): void {},
  };
}
