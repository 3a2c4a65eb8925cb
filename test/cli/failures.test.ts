import * as fs from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { Inputs } from '../../src/cli/inputs.js';
import { clipspace, inEmptyFolders, ok, PINHOLE, writeCameras, writeTable } from './support.js';

inEmptyFolders();
beforeEach(() => {
  writeCameras('c.json', PINHOLE);
  writeTable('p.csv', 'x,y,z', ['1,0,2']);
});
const contents = () => Object.fromEntries(fs.readdirSync('.').map((name) => [name, fs.readFileSync(name, 'latin1')]));
/** More than one chunk. */
const MANY_ROWS = '1.000000000,0.000000000,2.000000000\n'.repeat(70_000);

test.each([
  [2, 'project p.csv', "required option '-o, --output <file>'"],
  [2, 'projct p.csv', 'Did you mean project?'],
  [2, 'project p.csv p.csv -o o.csv', 'p.csv and p.csv are one file'],
  [2, 'project p.csv -o o.jpg', 'end it in one of .csv, .npy'],
  [2, 'project p.csv -o o.csv --eye 1,2', 'Expected three numbers'],
  [2, 'project p.csv -o o.csv --eye 1,,2', 'Expected three numbers'],
  [2, 'project p.csv -o o.csv --size 0x5', 'Expected a width and a height'],
  [2, 'project p.csv -o o.csv --fov 180', 'between 0 and 180'],
  [2, 'project p.csv -o o.csv --near 5 --far 2', '--near must be less than --far'],
  [2, 'project p.csv -o o.csv --camera c.json --eye 1,2,3', 'cannot be used with'],
  [2, 'project p.csv -o o.csv --target 1,2,3', '--target needs --eye'],
  [2, 'project p.csv -o o.csv --eye 1,2,3 --target 1,2,3', '--eye is at the target'],
  [2, 'project p.csv -o o.png --depth-scale 9', '--depth-scale is not for .png, but for .depth.png'],
  [2, 'project p.csv -o o.ply --point-size 2', '--point-size needs --drop-hidden'],
  [1, 'info absent.las', 'cannot read absent.las: no such file'],
  [1, 'info .', 'it is a folder'],
  [2, 'project - --camera - -o -', 'standard input can be read only once'],
  [1, 'info p.csv --columns x,y,h2', '(see --columns)'],
  [1, 'project p.csv -o absent/o.csv', 'there is no folder absent'],
  [1, 'project p.csv -o o.csv --camera .', 'holds neither cameras.txt and images.txt'],
  [1, 'project p.csv -o o.png --image p.csv', 'expected PNG or JPEG'],
  [1, 'project p.csv -o o.png --color-by constructor', 'set --color-by to one of depth, height'],
  [2, 'project p.csv -o o.png --size 90000x90000', '--size 90000x90000'],
  [1, 'project p.csv -o o.svg', 'has no triangles'],
])('exits with %i and one line, and writes nothing: %s', async (wanted, line, message) => {
  const before = contents();
  const { code, stdout, stderr } = await clipspace(line);
  expect(stderr).toMatch(/^clipspace: error: .*\n$/);
  expect(stderr).toContain(message);
  expect([code, stdout, contents()]).toEqual([wanted, '', before]);
});

test('help has examples, and every flag is in the manual', async () => {
  const help = (await ok('project --help')) + (await ok('info --help'));
  expect(help).toContain('Examples:\n  clipspace info');
  const manual = fs.readFileSync(new URL('../../docs/command.md', import.meta.url), 'utf8');
  expect(help.match(/--[a-z-]+/g).filter((flag) => !manual.includes(flag))).toEqual([]);
  expect((await clipspace([])).code).toBe(2);
});

test.each(['p.csv', 'c.json', 'photo.png'])('the output is never the input %s, by any link', async (input) => {
  fs.writeFileSync('photo.png', 'not read');
  fs.symlinkSync(input, 'soft.csv');
  fs.linkSync(input, 'hard.csv');
  const before = contents();
  for (const output of ['soft.csv', 'hard.csv']) {
    const { code, stderr } = await clipspace(`project p.csv --camera c.json --image photo.png -o ${output}`);
    expect([code, stderr]).toEqual([1, expect.stringContaining(`would replace the input ${input}`)]);
  }
  expect(contents()).toEqual(before);
});

test('an output is replaced through its link, and stays as private as it was', async () => {
  fs.writeFileSync('real.csv', 'old', { mode: 0o600 });
  fs.symlinkSync('real.csv', 'link.csv');
  await ok('project p.csv -o link.csv');
  expect(fs.readFileSync('real.csv', 'utf8')).toMatch(/^index/);
  expect([fs.lstatSync('link.csv').isSymbolicLink(), fs.statSync('real.csv').mode & 0o777]).toEqual([true, 0o600]);
});

test('a fault late in the input leaves the earlier output as it was', async () => {
  writeTable('p.csv', 'x,y,z', [`${MANY_ROWS}1,oops,2`]);
  fs.writeFileSync('o.csv', 'old');
  const { code, stderr } = await clipspace('project p.csv --camera c.json -o o.csv');
  expect([code, stderr]).toEqual([1, expect.stringContaining('p.csv, line 70,002')]);
  expect([fs.readdirSync('.').sort(), fs.readFileSync('o.csv', 'utf8')]).toEqual([['c.json', 'o.csv', 'p.csv'], 'old']);
});

test('a terminal gets a bar and a summary, unless --quiet', async () => {
  writeTable('p.csv', 'x,y,z', [MANY_ROWS]);
  const line = 'project p.csv --camera c.json -o o.npy';
  const { stderr } = await clipspace(line, { isTTY: true });
  const frames = stderr.split('\r\x1b[K');
  expect(frames).toContainEqual(expect.stringMatching(/^Projecting [1-9]\d% █+░+$/));
  expect(frames.at(-1)).toBe('Wrote o.npy: 70,000 points in 100 × 80, on wasm\n');
  expect((await clipspace(`${line} -q`, { isTTY: true })).stderr).toBe('');
});

test('names from files cannot steer the terminal', async () => {
  const name = 'a\x1b[2J\x9b\u202eb';
  writeTable('t.csv', `x,y,z,${name}`, ['1,2,3,4']);
  const json = await ok('info t.csv --format csv --json');
  expect(JSON.parse(json).attributes).toEqual([name]);
  const others = [
    await ok('info t.csv --format csv'),
    (await clipspace('project t.csv --format csv -o o.png --color-by q')).stderr,
  ];
  for (const text of [json, ...others]) expect(text).toContain('a\\u001b[2J\\u009b\\u202eb');
  expect((await clipspace(['info', 'two\nlines'])).stderr).toMatch(/^.*two\\u000alines.*\n$/);
});

test('an input is read past 4 GiB', async () => {
  const descriptor = fs.openSync('sparse', 'w');
  fs.writeSync(descriptor, 'end', 2 ** 32 + 5);
  fs.closeSync(descriptor);
  const inputs = new Inputs();
  const { blob } = await inputs.open('sparse');
  expect(Buffer.from(await blob.slice(2 ** 32 + 5, blob.size).arrayBuffer()).toString()).toBe('end');
  inputs.close();
});
