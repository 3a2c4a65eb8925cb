import { mat4d, vec3d } from 'wgpu-matrix';

const INTRINSICS = { fx: 700, fy: 712.5, cx: 620.4, cy: 338.8 };

export const brownConrady = (coefficients, own = {}) => ({
  model: 'brown-conrady',
  coefficients,
  ...INTRINSICS,
  ...own,
});
export const fisheye = (coefficients, own = {}) => ({ model: 'fisheye', coefficients, ...INTRINSICS, ...own });

const toCamera = mat4d.lookAt([30.1, -20.2, 5.3], [1, 2, 3], [0.1, 0.2, 1]);
const toWorld = mat4d.inverse(toCamera);
/** A camera away from the origin, and along no axis. */
export const POSE = { toCamera, toWorld: (point) => [...vec3d.transformMat4(point, toWorld)] };

/** OpenCV's camera: z forward, with the near plane at 0.1, and pixel centres on integers. */
export function lensView(lens, { width = 1280, height = 720, origin = 'top-left', far = Infinity, pose } = {}) {
  const up = origin === 'top-left' ? -1 : 1;
  const depth = 1 / (1 - 0.1 / far);
  // biome-ignore format: one column a line
  const projection = [
    (2 * lens.fx) / width, 0, 0, 0,
    0, (2 * up * lens.fy) / height, 0, 0,
    (2 * lens.cx + 1) / width - 1, up * ((2 * lens.cy + 1) / height - 1), depth, 1,
    0, 0, -0.1 * depth, 0,
  ];
  const matrix = pose ? mat4d.multiply(projection, pose.toCamera) : projection;
  return { matrix, viewport: { x: -0.5, y: -0.5, width, height, origin }, lens };
}

/** Its formula takes (1.8, 0, 1) back to pixel 345.2. */
export const FOLDING = lensView(brownConrady([-0.3, 0, 0, 0], { fx: 500, fy: 500, cx: 320, cy: 240 }), {
  width: 640,
  height: 480,
});

/** The formulas of OpenCV's `projectPoints` and `fisheye::projectPoints`, for a point in camera space. */
export function openCvPixel({ model, coefficients, fx, fy, cx, cy }, [X, Y, Z]) {
  const [x, y] = [X / Z, Y / Z];
  const r = Math.hypot(x, y);
  if (model === 'fisheye') {
    const [k1, k2, k3, k4] = coefficients;
    const theta = Math.atan(r);
    const distorted = theta + k1 * theta ** 3 + k2 * theta ** 5 + k3 * theta ** 7 + k4 * theta ** 9;
    const scale = r === 0 ? 1 : distorted / r;
    return [fx * scale * x + cx, fy * scale * y + cy];
  }
  const [k1, k2, p1, p2, k3 = 0, k4 = 0, k5 = 0, k6 = 0] = coefficients;
  const radial = (1 + k1 * r ** 2 + k2 * r ** 4 + k3 * r ** 6) / (1 + k4 * r ** 2 + k5 * r ** 4 + k6 * r ** 6);
  return [
    fx * (x * radial + 2 * p1 * x * y + p2 * (r ** 2 + 2 * x ** 2)) + cx,
    fy * (y * radial + p1 * (r ** 2 + 2 * y ** 2) + 2 * p2 * x * y) + cy,
  ];
}
