import type { PointsBVH } from 'three-mesh-bvh';
import type { DepthImage, Points, Resident, UploadOptions } from '../../src/core/types.js';
import { createEngineWith } from '../../src/engine/create.js';
import type { Engine } from '../../src/index.js';
import type { Pool } from '../../src/wasm/pool.js';
import type { Profile } from '../../src/webgpu/profile.js';
import type { Bench } from '../bench.js';
import { buildTree, pickInTree } from '../contestants/bvh.js';
import { BACKENDS, type Backend, projecting } from '../contestants/engine.js';
import { requestDevice } from '../device.js';
import { CIRCLES, lasso, patchOf, shuffledLand } from '../land.js';
import type { Scene } from '../scenes.js';
import { type Contestant, DEFAULT_SETTINGS, type Runner, type Settings } from '../types.js';
import { checkImage } from '../validate-images.js';
import { checkSample, checkSelection, likeness, type Picked, pickCheck } from '../validate-spatial.js';
import { validator } from '../validator.js';

const BUDGET = 2_000_000;
const AT_LEAST = { wasm: 8, webgpu: 5 };

/** An upload that contestants share, on an engine of its own. The first of them to start makes it. */
interface Shared {
  open(): Promise<{ engine: Engine; resident: Resident }>;
  close(): void;
}

function share(backend: Backend, land: Scene, order: UploadOptions['order'], { shape }: Settings): Shared {
  let device: GPUDevice | undefined;
  let engine: Engine | undefined;
  let opened: ReturnType<Shared['open']> | undefined;
  const open: Shared['open'] = async () => {
    device = backend === 'webgpu' ? await requestDevice('default') : undefined;
    engine = await createEngineWith({ backend, device, threads: 1 }, { shape });
    return { engine, resident: await engine.upload(land.positions, { order }) };
  };
  return {
    open: () => (opened ??= open()),
    close(): void {
      engine?.destroy();
      device?.destroy();
    },
  };
}

/** A contestant, and the w of the last image of its that passed. */
interface Drawing extends Contestant {
  w?: Float32Array;
}

function drawing(name: string, shared: Shared, scene: Scene, budget?: number): Drawing {
  const validate = validator('rasterize', scene, (_, image: DepthImage) => {
    const w = image.w.slice();
    const visible = budget === undefined ? checkImage(scene, image) : checkSample(scene, image, budget);
    contestant.w = w;
    return visible;
  });
  const start = async (): Promise<Runner<DepthImage>> => {
    const { engine, resident } = await shared.open();
    let into = await engine.rasterize(resident, scene.view, { budget });
    return {
      run: async () => (into = await engine.rasterize(resident, scene.view, { budget, into })),
      check: validate,
    };
  };
  const contestant: Drawing = { name, start };
  return contestant;
}

async function draw(bench: Bench, backend: Backend, land: Scene, sorted: Shared): Promise<void> {
  const { settings } = bench;
  const budget = Math.ceil((BUDGET * settings.points) / DEFAULT_SETTINGS.points);
  const given = share(backend, land, 'given', settings);
  const plain = drawing(`${backend}, a plain upload`, given, land);
  const all = drawing(`${backend}, view of all`, sorted, land);
  const patch = drawing(`${backend}, view of 1%`, sorted, patchOf(land));
  const coarse = drawing(`${backend}, a budget`, sorted, land, budget);
  const larger = backend === 'wasm' ? shuffledLand(4 * land.count) : undefined;
  const more = larger && share(backend, larger, 'spatial', settings);
  const fourfold = larger && more && drawing(`${backend}, the budget on four times the points`, more, larger, budget);
  // Drawing everything is so slow that the call in `start` is warm-up enough.
  for (const each of [plain, all]) Object.assign(each, { points: land.count, cold: true });
  await bench.race([plain, all, patch, coarse, ...(fourfold ? [fourfold] : [])]);
  given.close();
  more?.close();

  const alike = ({ w }: Drawing): number => (plain.w && w ? likeness(plain.w, w) : Number.NaN);
  const speed = `${backend}'s speed under a budget over a plain upload's`;
  bench.target(speed, plain.name, coarse.name, { atLeast: AT_LEAST[backend] });
  const filled = `the share of the exact image's pixels that ${backend} fills within 2% of their depth`;
  bench.target(filled, alike(coarse), 1, { atLeast: 0.97 });
  if (fourfold) {
    bench.target("the budget's time on four times the points", fourfold.name, coarse.name, { atMost: 1.5 });
    bench.compare(`${filled}, from four times the points`, alike(fourfold), 1);
  }
  bench.target(`${backend}'s speed on a view of 1% over a view of all`, all.name, patch.name, { atLeast: 25 });
}

/** Each call destroys the last upload and makes another, which is checked by drawing it. */
function uploading(land: Scene): Contestant {
  const start = async (): Promise<Runner<Resident>> => {
    const profile: Profile = { uploadMs: 0, kernelMs: 0, readMs: 0, deviceBytes: 0 };
    let allocated = 0;
    // The memory doubles as it grows, so its size says too much.
    const onPool = ({ module }: Pool): void => {
      const allocate = module.allocate.bind(module);
      module.allocate = (bytes: number): number => {
        allocated += bytes;
        return allocate(bytes);
      };
    };
    const engine = await createEngineWith({ backend: 'wasm', threads: 1 }, { profile, onPool });
    const validate = validator('rasterize', land);
    let last: Resident | undefined;
    let kept = 0;
    return {
      async run(): Promise<Resident> {
        last?.destroy();
        last = await engine.upload(land.positions, { order: 'spatial' });
        return last;
      },
      async check(resident: Resident): Promise<undefined> {
        // Before any image has added to it.
        kept ||= allocated;
        validate(await engine.rasterize(resident, land.view));
      },
      memory: { 'memory kept': () => kept, 'working memory': () => profile.deviceBytes },
      close: () => engine.destroy(),
    };
  };
  return { name: 'wasm, a spatial upload', points: land.count, cold: true, start };
}

function selecting(sorted: Shared, land: Scene): Contestant {
  const start = async (): Promise<Runner<Points>> => {
    const { engine, resident } = await sorted.open();
    const view = { ...land.view, region: lasso() };
    let into: Points | undefined;
    return {
      run: async () => (into = await engine.project(resident, view, { into })),
      check: validator('project', land, (_, result: Points) => checkSelection(land, view.region, result)),
    };
  };
  return { name: 'wasm, a lasso', start };
}

/** `pick` and three-mesh-bvh, which go round the same circles, and the building of the tree, which must come first. */
function picking(sorted: Shared, land: Scene): Record<'ours' | 'build' | 'theirs', Contestant> {
  const check = pickCheck(land, CIRCLES);
  let built: PointsBVH | undefined;
  const inTree = (tree: PointsBVH, circle: number): Picked => ({
    circle,
    source: pickInTree(tree, land.view, CIRCLES[circle]),
  });
  const ours = async (): Promise<Runner<Picked>> => {
    const { engine, resident } = await sorted.open();
    let turn = 0;
    const run = async (): Promise<Picked> => {
      const circle = turn++ % CIRCLES.length;
      const { count, sources } = await engine.pick(resident, land.view, CIRCLES[circle]);
      return { circle, source: count ? sources[0] : undefined };
    };
    return { run, check };
  };
  const build = (): Runner<PointsBVH> => ({
    run: () => buildTree(land),
    check(tree: PointsBVH): undefined {
      for (const circle of CIRCLES.keys()) check(inTree(tree, circle));
      built = tree;
    },
  });
  const theirs = (): Runner<Picked> => {
    const tree = built;
    if (!tree) throw new Error('the tree was not built');
    let turn = 0;
    return { run: () => inTree(tree, turn++ % CIRCLES.length), check };
  };
  return {
    ours: { name: 'wasm, pick', start: ours },
    build: { name: 'three-mesh-bvh, build', points: land.count, cold: true, start: build },
    theirs: { name: 'three-mesh-bvh, pick', start: theirs },
  };
}

async function query(bench: Bench, land: Scene, sorted: Shared): Promise<void> {
  const whole = projecting('wasm', land, bench.settings, { name: 'wasm, project of everything' });
  const [upload, region] = [uploading(land), selecting(sorted, land)];
  const { ours, build, theirs } = picking(sorted, land);
  await bench.race([build], 1);
  await bench.race([whole, upload, ours, theirs, region]);
  bench.target("a spatial upload's time over project's", upload.name, whole.name, { atMost: 20 });
  bench.target('bytes kept for each point', `${upload.name}: memory kept`, land.count, { atMost: 17 });
  bench.target("pick's speed over project's", whole.name, ours.name, { atLeast: 300 });
  bench.compare("pick's speed over three-mesh-bvh's", theirs.name, ours.name);
  bench.compare("a spatial upload's speed over three-mesh-bvh's build", build.name, upload.name);
  bench.target("the speed of a lasso around 1% of the screen over project's", whole.name, region.name, { atLeast: 20 });
}

export async function run(bench: Bench): Promise<void> {
  const land = shuffledLand(4 * bench.settings.points);
  for (const backend of BACKENDS) {
    const sorted = share(backend, land, 'spatial', bench.settings);
    try {
      await draw(bench, backend, land, sorted);
      if (backend === 'wasm') await query(bench, land, sorted);
    } finally {
      sorted.close();
    }
  }
}
