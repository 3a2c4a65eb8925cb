import { readFileSync, writeFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { clipspace, inEmptyFolders, ok, PINHOLE, rowsOf, writeCameras, writeTable } from './support.js';

inEmptyFolders();
beforeEach(() => {
  writeCameras('c.json', PINHOLE);
  const wall = 'v -0.4 -0.4 2\nv 0.4 -0.4 2\nv 0.4 0.4 2\nv -0.4 0.4 2\nf 1 2 3 4\n';
  writeFileSync('wall.obj', `${wall}v 0 0 4\nv 0.2 0 4\nv 0 0.2 4\nf 5 6 7\n`);
  writeTable('p.csv', 'x,y,z', ['0,0,4', '0.1,0.1,2', '2,0,4']);
});
const summary = async (line) =>
  (await clipspace(`project ${line} --camera c.json`, { isTTY: true })).stderr.match(/(?<=Wrote \S+: ).*(?= in)/g);

test('faces are drawn, unless a flag asks for points', async () => {
  const line = 'wall.obj -o a.png -o a.depth.png';
  expect(await summary(line)).toEqual(['2 triangles', '400 filled pixels']);
  expect(await summary(`${line} --vertices`)).toEqual(['7 points', '7 filled pixels']);
  expect(await summary(`${line} --point-size 1`)).toEqual(['7 points', '7 filled pixels']);
});

test('--hide-lines leaves out a triangle behind a wall', async () => {
  await ok('project wall.obj --camera c.json -o a.svg --hide-lines');
  expect(readFileSync('a.svg', 'utf8').match(/M\d/g)).toHaveLength(5);
});

test('LAS keeps its records behind an occluder', async () => {
  await ok('project p.csv --camera c.json -o all.las');
  await ok('project all.las --camera c.json -o some.las --occluder wall.obj');
  expect(JSON.parse(await ok('info some.las --json'))).toMatchObject({ count: 2, max: [2, 0.1, 4] });
});

test('--occluder applies to every output, and no index moves', async () => {
  const line = 'project p.csv --camera c.json -o - --occluder wall.obj';
  expect(rowsOf(await ok(line)).map(([index]) => index)).toEqual([1, 2]);
  expect(rowsOf(await ok(`${line} --occluder-tolerance 3`))).toHaveLength(3);
  const counts = await summary('p.csv --occluder wall.obj -o a.png -o a.depth.png -o a.ply');
  expect(counts).toEqual(['2 points', '2 filled pixels', '2 points']);
  const { stderr } = await clipspace('project p.csv -o a.png --occluder p.csv');
  expect(stderr).toContain('p.csv has no triangles (see --occluder)');
});
