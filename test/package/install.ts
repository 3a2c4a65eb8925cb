// The two ways in which a user gets the package. Both take the working tree as it is.
import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { asGlb, dracoTetrahedron, meshoptTetrahedron } from '../io/make-gltf.js';
import { makeLaz, record } from '../io/make-las.js';
import { run } from './support.js';

const records = [
  [0, 0, 1],
  [9, 0, 1],
  [2, -2, 3],
].map((xyz) => record(6, { xyz }).fill(0, 15, 16)); // Byte 15 would flag them as withheld.

/** What the apps make of those points. Their matrix only sets w to 4, and their viewport is 80 by 40. */
export const expected = { sources: [0, 2], screen: [40, 20, 0.25, 4, 60, 30, 0.75, 4] };

/** Counts the corners of an app's two compressed tetrahedra. It stands alone, so that a page can run its text. */
export function countCorners(read, load) {
  return Promise.all(['draco.glb', 'meshopt.glb'].map(async (name) => (await read(await load(name))).indices.length));
}

/** Packs into `folder`, and gives the tarball's path. */
export async function pack(folder) {
  await run('.', 'npm', 'pack', '--pack-destination', folder);
  const [name] = readdirSync(folder).filter((each) => each.endsWith('.tgz'));
  return join(folder, name);
}

/** Commits what .gitignore lets through to a new repository, so the checkout needs none of its own. Gives the URL. */
export async function commit(folder) {
  const repository = join(folder, 'clipspace.git');
  await run(folder, 'git', 'init', '--bare', repository);
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgSign=false'];
  const flags = [`--git-dir=${repository}`, '--work-tree=.', ...settings.flatMap((each) => ['-c', each])];
  await run('.', 'git', ...flags, 'add', '--all');
  await run('.', 'git', ...flags, 'commit', '--quiet', '--no-verify', '--message', 'The working tree');
  return `git+${pathToFileURL(repository)}`;
}

/** Makes an app in the new folder `app`, with the package as its only dependency. */
export async function install(app, source) {
  cpSync('test/package/app', app, { recursive: true });
  mkdirSync(join(app, 'public'));
  writeFileSync(join(app, 'public/scan.laz'), makeLaz({ format: 6, records }));
  writeFileSync(join(app, 'public/draco.glb'), asGlb(await dracoTetrahedron('MESH_EDGEBREAKER_ENCODING')));
  writeFileSync(join(app, 'public/meshopt.glb'), asGlb(await meshoptTetrahedron('EXT_meshopt_compression', 0)));
  writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }');
  await run(app, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
}
