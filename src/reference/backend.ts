import type { Backend } from '../core/backend.js';
import { rootOf } from '../core/bounds.js';
import type { Call } from '../core/call.js';
import { grouped } from '../core/errors.js';
import { copyOf, type Stream } from '../core/geometry.js';
import { allocate } from '../core/output.js';
import { PLAIN_PACKER } from '../core/packer.js';
import { measureBlocks } from '../core/pages.js';
import type { Copy } from './elements.js';
import { IMPLEMENTATIONS } from './operations/index.js';

async function store(stream: Stream, call: Call): Promise<Copy> {
  const { length } = stream;
  const copy = allocate(`${grouped(length)} vertices`, () => copyOf(stream));
  const { boxes } = await measureBlocks(copy, PLAIN_PACKER, call);
  const release = (): void => {
    copy.positions = new Float32Array(0);
  };
  return { length, box: rootOf(boxes), stream: copy, release };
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
