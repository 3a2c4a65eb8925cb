import { expect, test } from 'vitest';
import { orthographic, perspective, reverseDepth, viewVolume } from '../../src/camera/index.js';
import { readCamera, readCameras, writeCamera } from '../../src/io/index.js';

const viewport = { width: 100, height: 100 };
const plain = perspective({ fovY: 1, aspect: 1, near: 1, far: 100 });
const parallel = orthographic({ left: -1, right: 1, bottom: -1, top: 1, near: 0, far: 10 });
const widening = viewVolume({ halfWidth: 2, halfHeight: 2, zNear: 1, zFar: -3, inverseEyeZ: -0.2 });
const versionOf = (file) => JSON.parse(Buffer.from(file).toString()).version;

test.each([
  ['a plain view', { matrix: plain }, 1],
  ['a plain view that says so', { matrix: plain, reversedDepth: false }, 1],
  ['a parallel view that says so', { matrix: parallel, reversedDepth: false }, 1],
  ['reversed depth that is not stated', { matrix: reverseDepth(plain) }, 1],
  ['reversed depth', { matrix: reverseDepth(plain), reversedDepth: true }, 2],
  ['reversed parallel depth', { matrix: reverseDepth(parallel), reversedDepth: true }, 2],
  ['reverse perspective', { matrix: widening, reversedDepth: false }, 2],
  ['reverse perspective, reversed', { matrix: reverseDepth(widening), reversedDepth: true }, 2],
  [
    'the far side of a flipped viewport',
    { matrix: plain, reversedDepth: false, viewport: { ...viewport, minDepth: 1, maxDepth: 0 } },
    2,
  ],
])('%s is written as the least version that holds it', async (_, fields, version) => {
  const file = await writeCamera({ viewport, ...fields });
  expect(versionOf(file)).toBe(version);
  const { reversedDepth, ...rest } = { viewport, ...fields, matrix: [...fields.matrix] };
  expect(await readCamera(file)).toStrictEqual(version === 2 ? { ...rest, reversedDepth } : rest);
});

test('one view makes a file version 2, in which each states what it was given', async () => {
  const flags = [undefined, false, true];
  const file = await writeCamera(
    new Map(flags.map((reversedDepth) => [`${reversedDepth}`, { matrix: plain, viewport, reversedDepth }])),
  );
  expect([...(await readCameras(file)).values()].map((view) => view.reversedDepth)).toEqual(flags);
});

/** As the first release wrote it, with every field of a view. Never change this text. */
const RELEASED = `{
  "format": "clipspace-camera",
  "version": 1,
  "cameras": [
    {
      "name": "camera",
      "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, -1, 0, 0, 2, 0],
      "viewport": {
        "x": 3,
        "y": 4,
        "width": 200,
        "height": 100,
        "minDepth": 0.25,
        "maxDepth": 0.75,
        "origin": "bottom-left"
      },
      "depthRange": "minus-one-to-one",
      "clipPlanes": [
        [1, 0, 0, 5]
      ],
      "range": {
        "first": 1,
        "count": 2
      },
      "lens": {
        "model": "fisheye",
        "coefficients": [0.1, 0, 0, 0],
        "fx": 100,
        "fy": 50,
        "cx": 103,
        "cy": 54
      }
    }
  ]
}
`;

test('a released file opens whole, and is written again byte for byte', async () => {
  const { name: _, ...expected } = JSON.parse(RELEASED).cameras[0];
  const view = await readCamera(Buffer.from(RELEASED));
  expect(view).toStrictEqual(expected);
  expect(Buffer.from(await writeCamera(view)).toString()).toBe(RELEASED);
});

test.each([
  [1, 'true', 'line 6: version 1 has no "reversedDepth"; set "version" to 2'],
  [2, '"yes"', 'expected true or false'],
])('version %i refuses a reversedDepth of %s', (version, value, message) => {
  const text = RELEASED.replace(': 1,', `: ${version},`).replace('"name"', `"reversedDepth": ${value}, "name"`);
  return expect(readCamera(Buffer.from(text))).rejects.toThrow(message);
});
