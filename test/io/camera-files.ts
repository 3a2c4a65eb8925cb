// Small camera files of every format. In each, the point (1, 0.5, 5) of the camera's space is easy to follow.
const P = (shift) => `700 0 600 ${shift} 0 700 180 0 0 0 1 0`;
/** Scanner x is forward, y left and z up; the camera is 1 ahead of it. */
const VELO = '0 -1 0 0 0 0 -1 0 1 0 0 -1';
/** A quarter turn about z, so that the order of the product shows. */
const RECT = '0 -1 0 1 0 0 0 0 1';

export const KITTI = `P0: ${P(0)}\nP1: ${P(-350)}\nP2: ${P(42)}\nP3: ${P(-300)}\nR0_rect: ${RECT}\nTr_velo_to_cam: ${VELO}\n`;
export const KITTI_TRACKING = `P2: ${P(42)}\nR_rect ${RECT}\nTr_velo_cam ${VELO}\n`;
export const KITTI_ODOMETRY = `P0: ${P(0)}\nP2: ${P(42)}\nTr: 0 0 1 0 0 -1 0 0 1 0 0 -1\n`;
export const KITTI_CAM_TO_CAM = `calib_time: 09-Jan-2012 13:57:47
corner_dist: 9.95e-02
S_00: 1392 512
R_rect_00: ${RECT}
S_rect_02: 1.2e+03 4.0e+02
R_rect_02: 1 0 0 0 1 0 0 0 1
P_rect_02: ${P(42)}
`;
export const KITTI_VELO_TO_CAM = 'calib_time: 15-Mar-2012 11:37:16\nR: 0 -1 0 0 0 -1 1 0 0\nT: 0 0 -1\ndelta_f: 0 0\n';

export const COLMAP_CAMERAS =
  '# Number of cameras: 2\n1 PINHOLE 640 480 500 400 320 240\n7 FOV 640 480 500 500 320 240 1\n';
export const COLMAP_IMAGES = `# Number of images: 3, mean observations per image: 1
4 0.7071067811865476 0 0 0.7071067811865476 0 0 2 1 left side.jpg
10.5 20.5 -1 30.5 40.5 7 1 2 3 4 5 6
2 1 0 0 0 0 0 0 1 0002

3 1 0 0 0 0 0 0 1 0001
1 2 3
`;

export const ROS = `image_width: 640
image_height: 480
camera_name: 0042
camera_matrix:
  rows: 3
  cols: 3
  data: [500, 0, 320, 0, 400, 240, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.2, 0, 0, 0, 0]
`;
export const ROS_MESSAGE = `header:
  frame_id: "optical"
height: 480
width: 640
distortion_model: "plumb_bob"
d:
- -0.2
- 0.0
- 0.0
- 0.0
- 0.0
k: [500.0, 0.0, 320.0, 0.0, 400.0, 240.0, 0.0, 0.0, 1.0]
r: [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]
binning_x: 0
roi:
  width: 0
---
`;
export const OPENCV = `%YAML:1.0
image_width: 640
image_height: 480
camera_matrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 5.e+02, 0., 320., 0.,
       4.0e+02, 240., 0., 0., 1. ]
distortion_coefficients: !!opencv-matrix
   rows: 1
   cols: 14
   dt: d
   data: [ -2.0e-01, 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0. ]
`;

export const RIG = `{
  "CAM_FRONT": {
    "cam2img": [[1000, 0, 810], [0, 1000, 490], [0, 0, 1]],
    "lidar2cam": [[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, -1], [0, 0, 0, 1]]
  }
}`;

/** Version 1 must stay readable: never change this text. */
export const NATIVE = `{
  "format": "clipspace-camera",
  "version": 1,
  "cameras": [
    {
      "name": "front",
      "width": 640, "height": 480, "fx": 500, "fy": 400, "cx": 320, "cy": 240,
      "worldToCamera": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 2, 1],
      "lens": { "model": "brown-conrady", "coefficients": [-0.2, 0, 0, 0] },
      "near": 0.5, "far": "Infinity"
    },
    {
      "name": "plan",
      "matrix": [0.5, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0.1, 0, 0, 0, 0, 1],
      "viewport": { "width": 200, "height": 100, "origin": "bottom-left" }
    }
  ]
}`;
