// Photographs and scans the street, and gives the three files that a visitor would drop.
import { writeCamera, writePng } from 'clipspace/io';
import { mix } from '../../scripts/scene/cloud.js';
import type { Inputs } from './inputs.js';
import { buildStreet, cast, type Vector } from './street.js';

const CAMERA = { width: 1120, height: 630, fx: 760, fy: 760, cx: 559.5, cy: 314.5 };
const LENS_AT: Vector = [0.3, -0.9, 1.65];
const LIDAR_AT: Vector = [0, -0.9, 1.8];
const SUN: Vector = [-0.6, 0.36, Math.sqrt(1 - 0.6 ** 2 - 0.36 ** 2)];
const [BEAMS, STEPS, RANGE] = [56, 900, 100];
const street = buildStreet();

function photograph(): Uint8ClampedArray {
  const { width, height, fx, fy, cx, cy } = CAMERA;
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let at = 0; at < width * height; at++) {
    const left = (cx - (at % width)) / fx;
    const up = (cy - Math.floor(at / width)) / fy;
    const length = Math.sqrt(1 + left * left + up * up);
    const hit = cast(street, LENS_AT, [1 / length, left / length, up / length]);
    const sky = mix([214, 228, 242], [110, 160, 226], 2.2 * up);
    const sun = hit ? hit.normal[0] * SUN[0] + hit.normal[1] * SUN[1] + hit.normal[2] * SUN[2] : 0;
    const lit = hit && sun > 0 && !cast(street, hit.point, SUN) ? 0.62 + 0.55 * sun : 0.58;
    const color = hit ? mix(mix([0, 2, 14], hit.solid.color(hit.point), lit), sky, hit.distance / 320) : sky;
    for (let channel = 0; channel < 3; channel++) data[4 * at + channel] = color[channel];
  }
  return data;
}

/** x, y, z from the lidar, and intensity, as KITTI stores a sweep. */
function scan(): Float32Array<ArrayBuffer> {
  const rows: number[] = [];
  for (let beam = 0; beam < BEAMS; beam++) {
    for (let step = 0; step < STEPS; step++) {
      const [pitch, yaw] = [0.2 - (0.6 * beam) / BEAMS, (2 * Math.PI * step) / STEPS];
      const direction: Vector = [Math.cos(pitch) * Math.cos(yaw), Math.cos(pitch) * Math.sin(yaw), Math.sin(pitch)];
      const hit = cast(street, LIDAR_AT, direction);
      if (!hit || hit.distance > RANGE) continue;
      rows.push(...direction.map((along) => along * hit.distance), hit.solid.color(hit.point)[0] / 256);
    }
  }
  return Float32Array.from(rows);
}

async function example(): Promise<Inputs> {
  const [x, y, z] = LENS_AT.map((value, axis) => value - LIDAR_AT[axis]);
  const worldToCamera = [0, 0, 1, 0, -1, 0, 0, 0, 0, -1, 0, 0, y, z, -x, 1];
  return {
    scan: [new File([scan()], 'street.bin')],
    calibration: [new File([await writeCamera({ ...CAMERA, worldToCamera })], 'street.json')],
    photo: [new File([await writePng({ ...CAMERA, data: photograph() })], 'street.png')],
  };
}

void example().then((inputs) => postMessage(inputs));
