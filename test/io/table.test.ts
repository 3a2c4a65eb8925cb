import { describe, expect, test } from 'vitest';
import { readGeometry } from '../../src/io/index.js';
import { fuzz, randomFrom, rejection } from './support.js';

const NAN = Number.NaN;

/** What a text gives, as plain arrays. */
async function read(text, options) {
  const { positions, attributes } = await readGeometry(Buffer.from(text), options);
  return Object.fromEntries(Object.entries({ positions, ...attributes }).map(([name, values]) => [name, [...values]]));
}

test.each([',', '\t', ' ', ';', '|', ', ', '  \t'])(
  'one point parted by %j, and a blank last line',
  async (delimiter) => {
    expect(await read(`${['1.5', '2.5', '3.5'].join(delimiter)}\n\n`)).toEqual({ positions: [1.5, 2.5, 3.5] });
  },
);

test('survey coordinates keep every digit', async () => {
  expect((await read('500000.1 5400000.10 0\n0 5400000.35 0')).positions).toEqual([
    500000.1, 5400000.1, 0, 0, 5400000.35, 0,
  ]);
});

describe('text as people save it', () => {
  const rows = '1.5,2000.25,-3\n4,5,6\n';
  const clean = `x,y,z\n${rows}`;
  const european = clean.replaceAll(',', ';').replaceAll('.', ',');
  test.each(
    Object.entries({
      CRLF: clean.replaceAll('\n', '\r\n'),
      CR: clean.replaceAll('\n', '\r'),
      'an end mark of DOS': `${clean}\x1a`,
      'decimal commas': european,
      'decimal commas between tabs': european.replaceAll(';', '\t'),
      'decimal commas between blanks': european.replaceAll(';', ' '),
      'decimal commas in quotes': 'x,y,z\n"1,5","2000,25",-3\n4,5,6',
      'thousands commas': clean.replace('2000.25', '"2,000.25"'),
      'thousands points': european.replace('2000', '2.000'),
      'thousands spaces': european.replace('2000', '2\u202f000'),
      quotes: clean.replace(/[^,\n]+/g, '"$&"'),
      'a sep line': `sep=;\n${european}`,
      'titles with numbers': `Site 4, 12 May 2024\nOrigin,100,200,5\n\n${clean}`,
      'titles and no header': `My scan data\nExported: 2024-05-12 10:30\n${rows}`,
      'a row of no units': `x,y,z\n-,-,-\n${rows}`,
      'a row of units': `x,y,z\nm,m,m\n${rows}`,
      comments: '# by a scanner\nx,y,z\n// one\n1.5,2000.25,-3 # kerb, west\n% two\n4,5,6\n',
      'a remark that names the axes': `# all of x y z are in metres\n${rows}`,
      'blank lines and empty cells': 'x,y,z,,\n\n1.5,2000.25,-3,,\n  \n,,,,\n4,5,6,\n,,,,\n',
      'an empty first column': ',1.5,2000.25,-3\n,4,5,6',
      'another order': 'Z,x,Y\n-3,1.5,2000.25\n6,4,5',
      'another order in a comment': '# z x y\n-3 1.5 2000.25\n6 4 5',
      'survey names': 'Northing (m),Easting [m],Elevation_m\n2000.25,1.5,-3\n5,4,6',
      'units between blanks': 'Y (m) X (m) Z (m)\n2000.25 1.5 -3\n5 4 6',
      CloudCompare: `//X,Y,Z\n2\n${rows}`,
      'unknown names for three columns': `a,b,c\n${rows}`,
      'tabs that line up': 'x\ty\t\tz\n1.5\t2000.25\t-3\n4\t5\t\t6',
      words: 'Name,x,y,z,Note\nP1,1.5,2000.25,-3,"oak, ""old""\nand tall"\nP2,4,5,6',
      'words between blanks': '1.5 2000.25 -3 old oak\n4 5 6 elm',
      'joined files': 'x,y,z\n1.5,2000.25,-3\n\ufeffx,y,z\n4,5,6',
      'several scans': '1\n1.5 2000.25 -3\n1\n4 5 6\n',
      'other spellings': 'x,y,z\n+15e-1,2.00025D+03,−３\n4.,.5E1,6.000000000000000000e+00',
    }),
  )('%s', async (_, text) => {
    expect(await read(text)).toEqual({ positions: [1.5, 2000.25, -3, 4, 5, 6] });
  });

  test('Windows-1252', async () => {
    const bytes = Buffer.from('Höhe;Rechtswert;Hochwert;Güte\n3;1;2;4', 'latin1');
    expect(await read(bytes)).toEqual({ positions: [1, 2, 3], Güte: [4] });
  });
});

test('a missing value keeps its row', async () => {
  const { positions } = await read('x,y,z\n,2,3\n#N/A,nan,-inf\nn/a,NA,null\n1,,');
  expect(positions).toEqual([NAN, 2, 3, NAN, NAN, -Infinity, NAN, NAN, NAN, 1, NAN, NAN]);
  expect((await read('n/a,n/a,n/a\n1.5,,\n1,2,3')).positions).toEqual([NAN, NAN, NAN, 1.5, NAN, NAN, 1, 2, 3]);
  expect((await read('1 2 3\nnan -NaN 4')).positions).toEqual([1, 2, 3, NAN, NAN, 4]);
  expect((await read('x\ty\tz\n1\t\t3\n\t5\t6')).positions).toEqual([1, NAN, 3, NAN, 5, 6]);
});

test.each([
  [
    'Class,B,G,R,x,y,z,INTENSITY,GpsTime\n2,3,2,1,0,0,0,.3,9',
    { color: [1, 2, 3], classification: [2], intensity: [0.3], GpsTime: [9] },
  ],
  ['//X Y Z Rf Gf Bf\n0 0 0 1 0.2 0', { color: [255, 51, 0] }],
  [',x,y,z\n7,0,0,0', { column_1: [7] }],
  ['Point,x,y,z\n7,0,0,0\nCP1,0,0,0', { Point: [7, NAN] }],
  ['0 0 0 0.5', { intensity: [0.5] }],
  ['0 0 0 9 8 7', { color: [9, 8, 7] }],
  ['0 0 0 0.6 -0.8 0', { nx: [0.6], ny: [-0.8], nz: [0] }],
  ['0 0 0 9 8 7 0.6 0.8 0', { color: [9, 8, 7], nx: [0.6], ny: [0.8], nz: [0] }],
  ['0 0 0 100 9 8 7', { color: [9, 8, 7], intensity: [100] }],
  ['0 0 0 9 8 7 255', { color: [9, 8, 7], column_7: [255] }],
  ['1\n0 0 0 9 8 7 255', { color: [8, 7, 255], intensity: [9] }],
  ['0 0 0 1200 1 2', { intensity: [1200], column_5: [1], column_6: [2] }],
])('the attributes of %j', async (text, attributes) => {
  expect(await read(text)).toEqual({ positions: expect.any(Array), ...attributes });
});

test.each([
  ['x,y,z\n1,2,3\n4,5\n', 'line 3: the row "4,5" has 2 cells, and the header has 3 columns'],
  [
    'x,y,z\n1,5,2,5,3,5\n',
    'line 2: the row "1,5,2,5,3,5" has 6 cells, and the header has 3 columns; a number with a comma',
  ],
  ['1 2 3\r\n4 5 6 7\r\n', 'line 2: the row "4 5 6 7" has 4 cells'],
  ['1 2\n4 5 6\n', 'line 1: the row "1 2" has 2 cells'],
  ['1.5x,2,3\n4,5,6\n', 'line 1: "1.5x" in column "x" is not a number'],
  ['1.5x 2 3y\n4 5 6\n', 'line 1: "1.5x" in column "x" is not a number'],
  ['1 2 3\nTotal 5 6\n', 'line 2: "Total" in column "x" is not a number'],
  ['x,y,z\n#DIV/0!,2,3\n', 'line 2: "#DIV/0!" in column "x" is not a number'],
  ['x,y,z,t\n1,2,3,4\n1,2,3,4\n1,2,3,four', 'line 4: "four" in column "t" is not a number; to leave a column out'],
  ['1.5;2;3\n1,5;2;3', 'line 2: "1,5" in column "x" does not suit a decimal point'],
  ['1.5;2,345;3', 'line 1: "2,345" in column "y" does not suit a decimal point'],
  ['1,234\t2,345\t3', 'line 1: the comma in "1,234" may be a decimal mark or group thousands'],
  ['x,y,t\n1,2,3', 'line 1: the header "x,y,t" has no column for z'],
  ['x,y,z,X\n1,2,3,4', 'has more than one column for x'],
  ['a,b,c,d\n1,2,3,4', 'line 1: "a,b,c,d" does not say which columns are x, y and z'],
  ['1,2.5,3.5,4.5\n2,2.5,3.5,4.5', 'line 1: the first column seems to name the points'],
  ['P1,2.5,3.5,4.5', 'line 1: the first column seems to name the points'],
  ['3\n1 2 3\n', 'line 3: the header promises 3 points, but the file ends after 1'],
  ['4000000000\n1 2 3\n', 'promises 4,000,000,000 points'],
  ['1\n1 2 3\n4 5 6', 'line 3: the file goes on after the 1 points'],
  ['2\n1 2 3\n1\n4 5 6', 'line 3: 2 points are promised up to here, but 1 came'],
  ['x,y,z,n\n1,2,3,"a\n4,5,6,b\n7,8,9,"c"', 'line 2: a quote is opened and never closed'],
  ['x,y,z,n\n1,2,3,"a\n4,5,6,b"', 'line 2: a quote is opened and never closed'],
  ['Nothing was found.', 'line 1: there is no row of x, y and z'],
])('%j is refused', async (text, message) => {
  expect(await rejection(Buffer.from(text), 'a.txt')).toMatchObject({
    code: 'invalid-file',
    message: expect.stringContaining(message),
  });
});

test('options settle what the file leaves open', async () => {
  expect((await read('1,234\t2,345\t3', { decimalMark: ',' })).positions).toEqual([1.234, 2.345, 3]);
  expect((await read('1,234\t2,345\t3', { decimalMark: '.' })).positions).toEqual([1234, 2345, 3]);
  for (const text of ['7,2,1,3,9', 'a,b,c,d,e\n7,2,1,3,9', 'x,y,z,d,e\n7,2,1,3,9']) {
    expect(await read(text, { columns: ['id', 'y', 'x', 'z', ''] })).toEqual({ positions: [1, 2, 3], id: [7] });
  }
  expect((await rejection(Buffer.from('1 2 3'), 'a', { columns: ['x', 'y'] })).code).toBe('invalid-input');
});

test('every number is the float64 nearest to its text, with or without a remark', async () => {
  const random = randomFrom(6);
  const spell = [(v) => v.toFixed(random(9)), (v) => v.toExponential(random(20)), String];
  const rows = Array.from({ length: 2000 }, () =>
    [0, 1, 2].map(() => spell[random(3)](((random(2e9) - 1e9) / 7) * 10 ** (random(40) - 30))),
  );
  for (const end of ['\n', ' # remark\n']) {
    const text = rows.map((row) => row.join(';') + end).join('');
    expect((await read(text)).positions).toEqual(rows.flat().map(Number));
    expect((await read(text.replaceAll('.', ','))).positions).toEqual(rows.flat().map(Number));
  }
});

test.each([
  ['a first line', () => '1 '.repeat(2 ** 20)],
  ['titles', () => `${'#'.padEnd(999, ' remark')}\n`.repeat(1100)],
  ['lines of titles', () => 'words\n'.repeat(5000)],
  ['columns', () => '1,'.repeat(5000)],
  ['a quoted cell', () => `x,y,z,n\n1,2,3,"${'words\n'.repeat(12_000)}`],
])('the limit on %s holds', async (_, text) => {
  expect((await rejection(Buffer.from(text()), 'a.csv')).code).toBe('limit-exceeded');
});

test.each([
  'Site 4\nsep=;\n"Name";Y (m);X (m);Z;R;G;B\r\n"a;b";1,5;2.000,5;3;4;5;6\r\nc;1;2;3;4;5;6 # d\r\n',
  '2\n1.5 2.5 3e1 -100 1 2 3\n4 5 6 7 8 9 10\n1\n4 5 6 7 8 9 10\n',
])('%j survives mutation', async (text) => {
  expect(await fuzz(Buffer.from(text), 400)).toBeGreaterThan(50);
});
