// Scenes of boxes on a ground plane, z up, whose truth about what an eye sees comes from casting rays.
import { calibratedView, composeView, lookAt, orthographic, perspective } from '../../src/camera/index.js';

/** Uniform from 0 to 1. */
export function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** A box is its least x, y and z, and then its greatest. This one's top is the ground. */
export const GROUND = [0, -16, -1, 60, 16, 0];

/** The ground, with houses, cars and poles on both sides of a road along x, in metres. */
export function street(seed = 1) {
  const random = randomFrom(seed);
  const boxes = [GROUND];
  const add = (x, length, side, from, to, height) =>
    boxes.push([x, Math.min(side * from, side * to), 0, x + length, Math.max(side * from, side * to), height]);
  for (const side of [-1, 1]) {
    for (let x = 4 + 3 * random(); x < 50; x += 11 + 2 * random()) {
      add(x, 7 + 2 * random(), side, 7 + random(), 14, 5 + 4 * random());
    }
    for (let x = 6 + 4 * random(); x < 54; x += 8 + 6 * random()) add(x, 4.2, side, 2.4, 4.2, 1.4 + 0.6 * random());
    for (let x = 8 + 6 * random(); x < 56; x += 15) add(x, 0.25, side, 5.5, 5.75, 5);
  }
  return boxes;
}

/** The first hit from `from` along `direction`: `t` times the direction away, on `box`. A miss is Infinity and -1. */
export function castRay(boxes, from, direction) {
  let t = Infinity;
  let box = -1;
  for (let i = 0; i < boxes.length; i++) {
    let enter = 0;
    let leave = t;
    for (let axis = 0; axis < 3 && enter < leave; axis++) {
      const low = (boxes[i][axis] - from[axis]) / direction[axis];
      const high = (boxes[i][axis + 3] - from[axis]) / direction[axis];
      enter = Math.max(enter, Math.min(low, high));
      leave = Math.min(leave, Math.max(low, high));
    }
    if (enter < leave) {
      t = enter;
      box = i;
    }
  }
  return { t, box };
}

/** A point at random in each square of side `spacing`, on the top and sides of each box, and not under another. */
export function survey(boxes, spacing, seed = 1) {
  const random = randomFrom(seed);
  const positions = [];
  const covered = ([x, y]) => boxes.some((b) => b !== GROUND && x > b[0] && x < b[3] && y > b[1] && y < b[4]);
  for (const box of boxes) {
    for (const face of box === GROUND ? [5] : [0, 1, 3, 4, 5]) {
      const [u, v] = [(face + 1) % 3, (face + 2) % 3];
      const [across, along] = [u, v].map((axis) => Math.ceil((box[axis + 3] - box[axis]) / spacing));
      const point = [box[face], box[face], box[face]];
      for (let i = 0; i < across * along; i++) {
        point[u] = box[u] + ((box[u + 3] - box[u]) * ((i % across) + random())) / across;
        point[v] = box[v] + ((box[v + 3] - box[v]) * (Math.floor(i / across) + random())) / along;
        if (box !== GROUND || !covered(point)) positions.push(...point);
      }
    }
  }
  return Float64Array.from(positions);
}

/** What a spinning lidar at `from` hits. Angles are in degrees. */
export function sweep(boxes, from, { beams = 32, lowest = -25, highest = 15, step = 0.2 } = {}) {
  const positions = [];
  for (let beam = 0; beam < beams; beam++) {
    const up = ((lowest + ((highest - lowest) * beam) / (beams - 1)) * Math.PI) / 180;
    for (let turn = 1e-3; turn < 2 * Math.PI; turn += (step * Math.PI) / 180) {
      const direction = [Math.cos(up) * Math.cos(turn), Math.cos(up) * Math.sin(turn), Math.sin(up)];
      const { t } = castRay(boxes, from, direction);
      if (t < Infinity) positions.push(...from.map((value, axis) => value + t * direction[axis]));
    }
  }
  return Float64Array.from(positions);
}

/**
 * A `view`, in which a metre is `unit` long, and `pixel`: the size of one in radians, or in metres if it is parallel.
 * It is a pinhole of 60°, or has a `lens`, or is parallel and `span` metres high.
 */
export function cameraAt(eye, target, { width = 1280, height = 720, unit = 1, span = 0, lens = undefined } = {}) {
  const scaled = (point) => point.map((value) => value * unit);
  const pose = lookAt({ eye: scaled(eye), target: scaled(target), up: [0, 0, 1] });
  if (lens) {
    const { fx, ...terms } = lens;
    const worldToCamera = pose.map((value, at) => (at % 4 === 1 || at % 4 === 2 ? -value : value));
    const intrinsics = { fx, fy: fx, cx: (width - 1) / 2, cy: (height - 1) / 2 };
    return { eye, pixel: 1 / fx, view: calibratedView({ width, height, ...intrinsics, worldToCamera, lens: terms }) };
  }
  const [top, right] = [(span * unit) / 2, (span * unit * width) / height / 2];
  const range = { near: 0.1 * unit, far: 500 * unit };
  const projection = span
    ? orthographic({ left: -right, right, bottom: -top, top, ...range })
    : perspective({ fovY: Math.PI / 3, aspect: width / height, ...range });
  const view = composeView({ projection, view: pose, viewport: { width, height } });
  if (!span) return { eye, view, pixel: (2 * Math.tan(Math.PI / 6)) / height };
  return { eye, view, pixel: span / height, along: target.map((value, axis) => value - eye[axis]) };
}

/**
 * Whether a camera sees a point of a surface: 'visible', 'hidden', or 'outline' if the answer changes for the same
 * distance `margin` pixels to one side. The surface that the point is on makes no outline for it.
 */
export function truthAt(boxes, { eye, along, pixel }, point, margin = 3) {
  const ray = along ?? [point[0] - eye[0], point[1] - eye[1], point[2] - eye[2]];
  const [length, flat] = [Math.hypot(ray[0], ray[1], ray[2]), Math.hypot(ray[0], ray[1])];
  const [x, y, z] = [ray[0] / length, ray[1] / length, ray[2] / length];
  const distance = along ? 1000 : length;
  const aside = margin * pixel * (along ? 1 : length);
  const blocked = (among, right, up) => {
    const to = [
      point[0] + (right * ray[1] - up * z * ray[0]) / flat,
      point[1] - (right * ray[0] + up * z * ray[1]) / flat,
      point[2] + (up * flat) / length,
    ];
    const from = along ? [to[0] - distance * x, to[1] - distance * y, to[2] - distance * z] : eye;
    return castRay(among, from, [to[0] - from[0], to[1] - from[1], to[2] - from[2]]).t < 1 - 1e-7;
  };
  const hidden = blocked(boxes, 0, 0);
  const holds = (box) => point.every((value, axis) => value > box[axis] - 1e-6 && value < box[axis + 3] + 1e-6);
  const among = boxes.filter((box) => box !== GROUND && !(holds(box) && !blocked([box], 0, 0)));
  for (let turn = 0; turn < 8; turn++) {
    const angle = (turn * Math.PI) / 4;
    if (blocked(among, aside * Math.cos(angle), aside * Math.sin(angle)) !== hidden) return 'outline';
  }
  return hidden ? 'hidden' : 'visible';
}
