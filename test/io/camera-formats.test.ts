import { describe, expect, test } from 'vitest';
import { ClipspaceError, createEngine } from '../../src/index.js';
import { readCamera, readCameras } from '../../src/io/camera/read.js';
import { expectClose } from '../support/assert.js';
import { mutate, randomFrom, streamOf } from './support.js';

const engine = await createEngine({ backend: 'reference' });
const sourcesOf = (files) => [files].flat().map((file) => Buffer.from(file));

const packed = (Type, ...values) => Buffer.from(Type.from(values).buffer);
const u32 = (...values) => packed(Uint32Array, ...values);
const u64 = (...values) => packed(BigUint64Array, ...values.map(BigInt));
const f64 = (...values) => packed(Float64Array, ...values);
const camerasBin = (model, ...parameters) => Buffer.concat([u64(1), u32(7, model), u64(640, 480), f64(...parameters)]);
const imageBin = (name, z) => [
  u32(1),
  f64(1, 0, 0, 0, 0, 0, z),
  u32(7),
  Buffer.from(`${name}\0`),
  u64(1),
  f64(1, 2),
  u64(3),
];
const IMAGES = Buffer.concat([u64(2), ...imageBin('a', 0), ...imageBin('é/b.png', 5)]);
const CAMERAS = camerasBin(1, 500, 400, 320.5, 240.5);
const colmap = (...camera) => [camerasBin(...camera), IMAGES];

const K = 'width: 640\nheight: 480\nK: [500, 0, 320, 0, 500, 240, 0, 0, 1]\nD: []\n';
const STORAGE = `<?xml version="1.0"?>
<opencv_storage>
<image_Width>640</image_Width><image_Height>480</image_Height>
<Camera_Matrix type_id="opencv-matrix"><rows>3</rows><data>500. 0. 320.
  0. 5.e+02 240. 0. 0. 1.</data></Camera_Matrix>
<distCoeffs><_>-0.1</_><_>0</_><_>0</_><_>0</_><_>0</_></distCoeffs>
</opencv_storage>`;
const shift = (x, z) => `[[1, 0, 0, ${x}], [0, 1, 0, 0], [0, 0, 1, ${z}], [0, 0, 0, 1]]`;
const kalibr = (name, model, intrinsics, distortion, terms, more = '') =>
  `${name}:\n  camera_model: ${model}\n  intrinsics: [${intrinsics}500, 500, 320, 240]\n  distortion_model: ${distortion}\n  distortion_coeffs: [${terms}]\n  resolution: [640, 480]\n  ${more}\n`;
const KALIBR =
  kalibr('cam0', 'pinhole', '', 'equidistant', '0, 0, 0, 0') +
  kalibr('cam1', 'omni', '1, ', 'none', '', 'T_cn_cnm1: [[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]') +
  kalibr('cam2', 'pinhole', '', 'radtan', '0, 0, 0, 0', `T_cn_cnm1: ${shift(2, 0)}`);
const MEI = `%YAML:1.0
model_type: MEI
image_width: 640
image_height: 480
mirror_parameters: { xi: 1 }
distortion_parameters: { k1: 0.9, k2: 0, p1: 0, p2: 0 }
projection_parameters: { gamma1: 600, gamma2: 500, u0: 320, v0: 240 }`;
const nerf = (top, own = '') =>
  `{ ${top}, "frames": [\n{ ${own} "file_path": "./a", "transform_matrix": ${shift(1, 5)} }] }`;
const NERF = nerf('"w": 640, "h": 480, "fl_x": 500, "cx": 320.5, "cy": 240.5');
const OPEN3D = `{ "class_name": "PinholeCameraTrajectory", "parameters": [{
  "extrinsic": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 5, 1],
  "intrinsic": { "width": 640, "height": 480, "intrinsic_matrix": [500, 0, 0, 0, 400, 0, 320, 240, 1] } }] }`;
const SIZE = '<resolution width="640" height="480"/>';
const lens = (terms, type = 'frame') => `<calibration type="${type}" class="adjusted">${SIZE}${terms}</calibration>`;
const METASHAPE = `<document><chunk>
<sensors><sensor id="0"><calibration class="initial">${SIZE}<f>9</f></calibration>${lens('<f>500</f>')}</sensor></sensors>
<components><component id="1"><transform><translation>0 0 1</translation></transform></component></components>
<cameras><group><camera label="a" sensor_id="0"><transform>1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1</transform></camera></group>
<camera label="b" sensor_id="0" component_id="1"><transform>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</transform></camera>
<camera label="lost" sensor_id="0"/></cameras>
<transform><rotation>0 -1 0 1 0 0 0 0 1</rotation><translation>100 0 0</translation><scale>2</scale></transform>
</chunk></document>`;
const CAM2IMG =
  '"cam2img": [[500, 0, 320, 25], [0, 500, 240, 0], [0, 0, 1, 0], [0, 0, 0, 1]], "width": 640, "height": 480';
const A = { camera: 'a' };

// biome-ignore format: one case a line
test.each([
  ['COLMAP binary', [IMAGES, CAMERAS], { camera: 'é/b.png' }, [1, 1, 5], [370, 280, 10]],
  ['COLMAP panorama', colmap(17, 640, 480), A, [1, 0, -1], [559.5, 239.5, -1]],
  ['COLMAP FOV', colmap(7, 500, 500, 320.5, 240.5, 0.9), A, [2, 0, 5], [320 + (500 * Math.atan(0.8 * Math.tan(0.45))) / 0.9, 240, 5]],
  ['COLMAP EUCM', colmap(16, 500, 500, 320.5, 240.5, 0.6, 1.2), A, [2, 0, 5], [320 + 1000 / (0.6 * Math.sqrt(29.8) + 2), 240, 5]],
  ['COLMAP division', colmap(12, 500, 320.5, 240.5, -0.2), A, [0.5, 0, 0.95], [570, 240, 0.95]],
  ['COLMAP thin prism', colmap(10, 500, 500, 320.5, 240.5, 0, 0, 0, 0, 1, 0, 0, 0), A, [Math.tan(0.5), 0, 1], [570 + 500 / 128, 240, 1]],
  ['ROS, rectified', `${K}P: [450, 0, 330, -45, 0, 450, 240, 0, 0, 0, 1, 0]`, { rectified: true }, [1, 0, 5], [411, 240, 5]],
  ['ROS, turned', `${K}P: [450, 0, 330, 0, 0, 450, 240, 0, 0, 0, 1, 0]\nR: [0, -1, 0, 1, 0, 0, 0, 0, 1]`, { rectified: true }, [1, 0, 5], [330, 330, 5]],
  ['rvec and tvec', `${K}rvec: [0, 0, ${Math.PI / 2}]\nTVec: [0, 0, 5]`, {}, [1, 0, 5], [320, 290, 10]],
  ['an rvec of 0', `${K}rvec: [0, 0, 0]\ntvec: [0, 0, 5]`, {}, [1, 0, 5], [370, 240, 10]],
  ['thin prism', K.replace('[]', '[0, 0, 0, 0, 0, 0, 0, 0, 0.1, 0, 0, 0]'), {}, [1, 0, 5], [422, 240, 5]],
  ['OpenCV XML', `\n${STORAGE}`, {}, [1, 0, 5], [419.6, 240, 5]],
  ['skew with a lens', STORAGE.replace('500. 0.', '500. 2.'), {}, [1, 1, 5], [419.5968, 339.2, 5]],
  ['skew, scaled', STORAGE.replace('500. 0.', '500. 2.'), { width: 1280, height: 960 }, [1, 1, 5], [839.6936, 678.9, 5]],
  ['Kalibr fisheye', KALIBR, { camera: 'cam0' }, [Math.tan(0.5), 0, 1], [570, 240, 1]],
  ['Kalibr omni', KALIBR, { camera: 'cam1' }, [3, 0, 4], [320, 240 + 500 / 3, 4]],
  ['Kalibr chain', KALIBR, { camera: 'cam2' }, [1, 0, 5], [520, 340, 5]],
  ['Kalibr IMU', KALIBR.replace('cam0:', `cam0:\n  T_cam_imu: ${shift(0, 5)}`), { camera: 'cam2' }, [1, 0, 5], [420, 290, 10]],
  ['KITTI-360', MEI, {}, [3, 0, 4], [540, 240, 4]],
  ['NeRF', NERF, {}, [2, 1, 0], [420, 140, 5]],
  ['Blender', nerf(`"camera_angle_x": ${Math.PI / 2}`), { width: 800, height: 600 }, [2, 1, 0], [479.5, 219.5, 5]],
  ["a frame's own lens", nerf('"w": 640, "h": 480, "fl_x": 9, "fl_y": 9', '"fl_x": 500, "k1": -0.1,'), {}, [2, 0, 0], [419.1, 239.5, 5]],
  ['NeRF fisheye', NERF.replace('"w"', '"is_fisheye": true, "w"'), {}, [1 + Math.tan(0.5), 0, 4], [570, 240, 1]],
  ['NeRF panorama', nerf('"w": 800, "h": 400, "fl_x": 400, "camera_model": "EQUIRECTANGULAR"'), {}, [2, 1, 5], [599.5, 99.5, 0]],
  ['Open3D', OPEN3D, { camera: '0' }, [1, 1, 5], [420, 280, 10]],
  ['a Metashape chunk', METASHAPE, A, [100, 3, 5], [419.5, 239.5, 5]],
  ['a Metashape component', METASHAPE, { camera: 'b' }, [1, 0, 6], [419.5, 239.5, 5]],
  ['a repeated label', METASHAPE.replace('"b"', '"a"'), { camera: 'a#2' }, [1, 0, 6], [419.5, 239.5, 5]],
  ['affinity', lens('<f>500</f><cx>3</cx><b1>10</b1><b2>5</b2>'), {}, [1, 1, 5], [425.5, 339.5, 5]],
  ["Metashape's p1", lens('<f>500</f><p1>0.1</p1>'), {}, [1, 0, 5], [425.5, 239.5, 5]],
  ['an old p1', lens('<fx>500</fx><fy>500</fy><cx>320</cx><cy>240</cy><p1>0.1</p1>'), {}, [1, 0, 5], [419.5, 241.5, 5]],
  ['a spherical camera', lens('', 'spherical'), {}, [1, 0, -1], [559.5, 239.5, -1]],
  ['a 4 × 4 cam2img', `{ "c": { ${CAM2IMG}, "lidar2cam": ${shift(0, 0)} } }`, {}, [1, 0, 5], [425, 240, 5]],
  ['lidar2img', `{ "c": { ${CAM2IMG}, "lidar2img": [500, 0, 320, 525, 0, 500, 240, 0, 0, 0, 1, 0] } }`, {}, [1, 0, 5], [525, 240, 5]],
])('%s', async (_, files, options, point, xyw) => {
  const { screen } = await engine.project(Float64Array.from(point), await readCamera(sourcesOf(files), options));
  expectClose([screen[0], screen[1], screen[3]], xyw, 1e-3);
});

// biome-ignore format: one case a line
test.each([
  ['"lost" is left out', METASHAPE],
  ['geocentric', METASHAPE.replace('</chunk>', '<reference>PROJCS["UTM"]</reference></chunk>')],
  ['"applied_transform" is not used', NERF.replace('"w"', `"applied_transform": ${shift(1, 0)}, "w"`)],
  ['"T_cam_body" is not used', `${KALIBR}  T_cam_body: ${shift(1, 0)}`],
  ['has no lidar2cam', `{ "c": { ${CAM2IMG} } }`],
  ['its pixels are exact', [camerasBin(7, 100, 100, 320, 240, 0.9), Buffer.concat([u64(1), ...imageBin('a', 0)])]],
])('says once: %s', async (message, files) => {
  const warnings = [];
  await readCameras(sourcesOf(files), { onWarning: (each) => warnings.push(each) });
  expect(warnings.filter((each) => each.includes(message))).toHaveLength(1);
});

// biome-ignore format: one case a line
test.each([
  ['invalid-file', 'byte 210: the header promises 2 images, but the file ends after 1', [CAMERAS, IMAGES.subarray(0, -1)]],
  ['invalid-file', 'byte 64: the file goes on', [Buffer.concat([CAMERAS, u32(0)]), IMAGES]],
  ['invalid-file', 'give images.bin too', CAMERAS],
  ['invalid-file', 'byte 8: the camera model 99 is not supported', colmap(99)],
  ['invalid-file', 'beyond four radial', colmap(10, 500, 500, 320, 240, 0, 0, 1, 0, 0, 0, 0, 0), A],
  ['invalid-file', 'line 2: "camera_model" has "ds"', KALIBR.replace('pinhole', 'ds'), { camera: 'cam0' }],
  ['invalid-file', 'cam1 has no pose', KALIBR.replace('T_cn_cnm1', 'other'), { camera: 'cam2' }],
  ['invalid-file', 'line 2: transform_matrix does not end in', NERF.replace('[0, 0, 0, 1]', '[1, 0, 5, 1]')],
  ['invalid-file', 'column by column', OPEN3D.replace('500, 0, 0', '500, 0, 320')],
  ['invalid-file', 'with k4 is not supported', lens('<f>500</f><k4>1</k4>')],
  ['invalid-file', 'line 2: this is not valid XML: undefined entity', '<!DOCTYPE a [<!ENTITY e "x">]>\n<a>&e;</a>'],
  ['invalid-input', 'line 6: camera "lost" is not aligned', METASHAPE, { camera: 'lost' }],
  ['invalid-input', 'has no image size', nerf('"camera_angle_x": 1')],
  ['invalid-input', 'rectified is 1', K, { rectified: 1 }],
  ['limit-exceeded', 'promises 4,000,000,000 images', Buffer.concat([u64(4e9), IMAGES.subarray(8)])],
  ['limit-exceeded', 'longer than 4,096 bytes', Buffer.concat([u64(1), ...imageBin('a'.repeat(5000), 0)])],
  ['limit-exceeded', 'line 33: elements nest more than 32 deep', '<a\n>'.repeat(100_000)],
  ['limit-exceeded', 'more than 1,048,576 elements', `<a>${'<b/>'.repeat(2 ** 20)}</a>`],
  ['limit-exceeded', 'an XML camera file may have at most', STORAGE + ' '.repeat(2 ** 25)],
].map(([code, message, files, options]) => ({ code, message, files, options })))('$code: $message', async ({ code, message, files, options }) => {
  await expect(readCamera(sourcesOf(files), options)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
});

describe('a damaged file gives cameras, or says where it is wrong', () => {
  const samples = {
    STORAGE,
    KALIBR,
    MEI,
    NERF,
    OPEN3D,
    METASHAPE,
    cameras: [CAMERAS, IMAGES],
    images: [IMAGES, CAMERAS],
  };
  test.each(Object.keys(samples))('%s', async (key) => {
    const [original, ...others] = sourcesOf(samples[key]);
    const random = randomFrom(original.length);
    let refused = 0;
    for (let run = 0; run < 200; run++) {
      const bytes = mutate(original, random);
      const result = await readCameras([run % 2 ? bytes : streamOf(bytes, 37), ...others], { name: 'f' }).catch(
        (error) => error,
      );
      if (result instanceof Map) {
        if (result.size > 0)
          expect(await engine.project(new Float32Array(3), [...result.values()])).toHaveLength(result.size);
        continue;
      }
      expect(result).toBeInstanceOf(ClipspaceError);
      expect(result.message).toMatch(/^f\S*, (line|byte) [\d,]+: \P{C}+$/u);
      refused++;
    }
    expect(refused).toBeGreaterThan(50);
  });
});
