import type { Backend } from '../core/backend.js';
import type { Call } from '../core/call.js';
import { grouped } from '../core/errors.js';
import { copyOf, type Stream } from '../core/geometry.js';
import { allocate } from '../core/output.js';
import { PLAIN_PACKER } from '../core/packer.js';
import { type Order, survey } from '../core/pages.js';
import { measureSorted, readSorted } from '../core/spatial/blocks.js';
import { sortPoints } from '../core/spatial/sort.js';
import type { Copy } from './elements.js';
import { IMPLEMENTATIONS } from './operations/index.js';

async function store(stream: Stream, order: Order, call: Call): Promise<Copy> {
  const { length } = stream;
  const copy = allocate(`${grouped(length)} vertices`, () => copyOf(stream));
  const { box, encoding } = await survey(copy, PLAIN_PACKER, call);
  const release = (): void => {
    copy.positions = new Float32Array(0);
  };
  if (order === 'given') return { length, box, stream: copy, release };
  const sorted = await sortPoints(copy, box, encoding, PLAIN_PACKER, call);
  const sources = allocate(`${grouped(length)} vertices`, () => new Int32Array(length));
  readSorted(sorted, 'sources', 0, sources);
  return { length, box, stream: copy, sources, blocks: await measureSorted(sorted, call), release };
}

export function createReferenceBackend(): Backend<Copy> {
  const description = 'plain float64 loops';
  return {
    name: 'reference',
    description,
    lost: false,
    packer: async () => PLAIN_PACKER,
    store,
    run: (job, target) => IMPLEMENTATIONS[job.operation](job, target as never),
    destroy(): void {},
  };
}
