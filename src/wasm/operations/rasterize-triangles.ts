import { isStream } from '../../core/backend.js';
import type { Folded } from '../../core/constants.js';
import { POINT_LIST, type Stream } from '../../core/geometry.js';
import type { Raster } from '../../core/image.js';
import { KEPT_FACING } from '../../core/layout.js';
import { Runs } from '../../core/runs.js';
import { keyedView } from '../../core/scan.js';
import { withCanvas } from '../canvas.js';
import { TILE } from '../layout.js';
import type { KernelName, Module } from '../module.js';
import type { Pool } from '../pool.js';
import { type Place, runTask, tileLength, type Work } from '../task.js';
import { type JobTile, type WasmJob, workOf } from '../tiles.js';

/** The most vertices of a mesh that are kept during a call, at 28 bytes each. A larger one is read corner by corner. */
const MOST_KEPT = 2 ** 22;

/** The indexed mesh of a job, if placing each of its vertices once is less work than placing each corner. */
function meshOf({ source, views }: WasmJob): Stream | undefined {
  if (!isStream(source) || !source.indices) return undefined;
  return source.vertexCount <= Math.min(MOST_KEPT, 3 * views[0].count) ? source : undefined;
}

function indexWriter(indices: Uint16Array | Uint32Array): NonNullable<Work['writeInput']> {
  return ({ vertex, count }, heap, at) => heap.words.u32.set(indices.subarray(vertex, vertex + 3 * count), at / 4);
}

async function draw(module: Module, job: WasmJob, mesh: Stream | undefined, placed: number): Promise<void> {
  const { call, settings } = job;
  const kept = { placed, packed: mesh ? placed + 16 * (mesh.vertexCount + 4) : 0 };
  const workFor = (kernel: KernelName, of: WasmJob): Work<JobTile> =>
    workOf(of, {
      kernel,
      columns: [],
      settings: { ...kept, facing: KEPT_FACING[settings.cull], firstSource: settings.firstSource },
      deliver() {},
    });
  const here: Place = { heap: module.heap, at: module.at.SLOTS };
  const placeVertices = async (stream: Stream, folded: Folded): Promise<void> => {
    const length = stream.vertexCount;
    const source = { ...stream, indices: undefined, length };
    const placing = workFor('placeVertices', { ...job, source, topology: POINT_LIST });
    for (let first = 0, most = tileLength(placing); first < length; first += most) {
      runTask(module, placing, { first, vertex: first, count: Math.min(most, length - first), folded }, here);
      if (call.advance(0, most)) await call.pause();
    }
  };

  const drawing = workFor('rasterizeTriangles', job);
  if (mesh?.indices) drawing.writeInput = indexWriter(mesh.indices);
  const most = mesh ? TILE : tileLength(drawing);
  const runs = new Runs(job);
  let placedFor: Folded | undefined;
  for (let run = runs.next(most); run; run = runs.next(most)) {
    if (mesh && run.folded !== placedFor) await placeVertices(mesh, run.folded);
    placedFor = run.folded;
    runTask(module, drawing, run, here);
    while (module.exports.drawListed()) if (call.advance(0, Infinity)) await call.pause();
    // A few triangles may have covered many pixels.
    if (call.advance(run.skipped + run.count, 8 * TILE)) await call.pause();
  }
}

/** Nearly all the work is drawing, so the caller's thread, which holds the image, does it alone. */
export async function rasterizeTriangles(job: WasmJob, raster: Raster, { module }: Pool): Promise<void> {
  const keyed = { ...job, views: [keyedView(job.views[0], raster.keyIsDepth)] };
  const mesh = meshOf(job);
  await withCanvas(module, job, raster, async () => {
    const kept = mesh ? module.allocate(28 * (mesh.vertexCount + 4)) : 0;
    try {
      await draw(module, keyed, mesh, kept);
    } finally {
      if (kept) module.exports.release(kept);
    }
  });
}
