import { encode } from 'fast-png';

export const SURVEY = [500_000, 5_400_000, 300];
export const SIDE = 60;
export const STEP = 0.002;
/** Where each square's corner is from the origin, and its colour. */
export const SQUARES = [
  { corner: [0, 0, 0.15], color: [255, 0, 0] },
  { corner: [0.15, -0.1, 0], color: [0, 255, 0] },
  { corner: [-0.15, 0.1, 0], color: [0, 0, 255] },
];

function ply(rows, faces = []) {
  const properties = ['double x', 'double y', 'double z', 'uchar red', 'uchar green', 'uchar blue', 'uchar square'];
  return [
    'ply',
    'format ascii 1.0',
    ...(faces.length ? ['comment up y'] : []),
    `element vertex ${rows.length}`,
    ...properties.map((each) => `property ${each}`),
    ...(faces.length ? [`element face ${faces.length}`, 'property list uchar int vertex_indices'] : []),
    'end_header',
    ...[...rows, ...faces].map((row) => row.join(' ')),
    '',
  ].join('\n');
}

/** Three equal squares that face −y: red above, green at the front right, and blue at the back left. All fit in one step of float32 at `SURVEY`. */
export function squares(origin = SURVEY) {
  return ply(
    SQUARES.flatMap(({ corner, color }, square) =>
      Array.from({ length: SIDE * SIDE }, (_, i) => {
        const within = [STEP * (i % SIDE), 0, STEP * Math.floor(i / SIDE)];
        return [...within.map((value, axis) => (origin[axis] + corner[axis] + value).toFixed(3)), ...color, square];
      }),
    ),
  );
}

/** A green quad before a larger red one, which comes later in the file. */
export function quads() {
  const quad = (size, z, color) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([x, y]) => [size * x, size * y, z, ...color, 0]);
  return ply(
    [...quad(0.4, 0.2, [0, 255, 0]), ...quad(1, 0, [255, 0, 0])],
    [
      [4, 0, 1, 2, 3],
      [4, 4, 5, 6, 7],
    ],
  );
}

/** A black photo of 100 × 50, and a scan of which one point lands on pixel (70, 15), and one is behind the camera. */
export function trio() {
  const camera = { fx: 100, fy: 100, cx: 50, cy: 25 };
  return {
    'black.png': encode({ width: 100, height: 50, channels: 3, data: new Uint8Array(100 * 50 * 3) }),
    'scan.txt': 'x y z\n1 -0.5 5\n0 0 -5\n',
    'camera.json': JSON.stringify({ format: 'clipspace-camera', version: 1, cameras: [camera] }),
  };
}

/** Cameras called `1.png` and `11.png`, which put the point of `trio` on pixels (70, 15) and (30, 15). */
export function colmap() {
  return {
    'cameras.txt': '# Camera list\n1 PINHOLE 100 50 100 100 50.5 25.5\n',
    'images.txt': '# Image list\n1 1 0 0 0 0 0 0 1 1.png\n\n2 1 0 0 0 -2 0 0 1 11.png\n\n',
  };
}

/** 2,000 tall red slivers, which a close view cuts into twice as many, and last a green triangle before them. */
export function slivers() {
  const triangle = (x, width, height, z, color) =>
    [
      [-width, -height],
      [width, -height],
      [0, height],
    ].map(([across, y]) => [x + across, y, z, ...color, 0]);
  const tall = Array.from({ length: 2000 }, (_, i) => triangle(i / 10_000 - 0.1, 0.001, 1, 0, [255, 0, 0]));
  const triangles = [...tall, triangle(0, 0.1, 0.1, 0.05, [0, 255, 0])];
  return ply(
    triangles.flat(),
    triangles.map((_, i) => [3, 3 * i, 3 * i + 1, 3 * i + 2]),
  );
}
