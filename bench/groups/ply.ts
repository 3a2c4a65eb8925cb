import { BufferGeometry } from 'three';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { readGeometry } from '../../src/io/index.js';
import type { Bench } from '../bench.js';
import { type PlyFile, terrainPly } from '../ply-files.js';
import type { Contestant, Runner } from '../types.js';

interface Read {
  positions: ArrayLike<number>;
  indices?: ArrayLike<number>;
}

/** `share` is of the main scene's points: the loader holds a string for every number of a text file at once. */
const ENCODINGS = [
  { encoding: 'binary', share: 1 / 4, atLeast: 5 },
  { encoding: 'ASCII', share: 1 / 16, atLeast: 2 },
] as const;

/** The loader ends by computing a bounding sphere. That is no part of reading, so it is spared it. */
function loadWithThree(bytes: ArrayBuffer): Read {
  const { prototype } = BufferGeometry;
  const { computeBoundingSphere } = prototype;
  prototype.computeBoundingSphere = () => undefined;
  try {
    const geometry = new PLYLoader().parse(bytes);
    return { positions: geometry.attributes.position.array, indices: geometry.index?.array };
  } finally {
    prototype.computeBoundingSphere = computeBoundingSphere;
  }
}

function checkSame(name: string, actual: ArrayLike<number> = [], wanted: ArrayLike<number> = []): void {
  if (actual.length !== wanted.length) throw new Error(`${name} has ${actual.length} values, not ${wanted.length}`);
  for (let i = 0; i < wanted.length; i++) {
    if (actual[i] !== wanted[i]) throw new Error(`${name}[${i}] is ${actual[i]}, not ${wanted[i]}`);
  }
}

function reading(name: string, file: PlyFile, read: (bytes: ArrayBuffer) => Read | Promise<Read>): Contestant {
  const runner: Runner<Read> = {
    run: () => read(file.bytes),
    check({ positions, indices }): undefined {
      checkSame('positions', positions, file.positions);
      checkSame('indices', indices, file.indices);
    },
  };
  return { name, points: file.positions.length / 3, start: () => runner };
}

export async function run(bench: Bench): Promise<void> {
  for (const { encoding, share, atLeast } of ENCODINGS) {
    const side = Math.ceil(Math.sqrt(share * bench.settings.points)) + 1;
    for (const kind of ['cloud', 'mesh'] as const) {
      const file = await terrainPly(side, kind, encoding);
      const ours = reading(`readGeometry, ${encoding} ${kind}`, file, readGeometry);
      const theirs = reading(`PLYLoader, ${encoding} ${kind}`, file, loadWithThree);
      await bench.race([ours, theirs]);
      bench.target(`readGeometry's speed over PLYLoader's, ${encoding} ${kind}`, theirs.name, ours.name, { atLeast });
    }
  }
}
