import * as camera from '../../src/camera/index.js';
import type { Lens, View } from '../../src/index.js';
import { box, edges, grid, ground, house, path, starship } from './shapes.js';
import { Ink, type Layer, type Picture, viewport } from './svg.js';

const aspect = viewport.width / viewport.height;
const depth = { near: 0.5, far: 50 };
const lens = { fovY: 0.7, aspect, ...depth };
const corner = camera.lookAt({ eye: [3.2, 2, 5], target: [0, -0.2, 0] });
const window = (halfSize: number): camera.Rectangle => camera.fitWindow({ halfSize, ...viewport });

const compose = (projection: ArrayLike<number>, view?: ArrayLike<number>, world?: ArrayLike<number>): View =>
  camera.composeView({ projection, view, world, viewport });
const alone = (view: View): Layer[] => [[house, view, Ink.blue]];
const scene = (view: View): Layer[] => [[ground, view, Ink.faint], ...alone(view)];
const sceneOf = ({ projection, view }: camera.Camera): Layer[] => scene(compose(projection, view));
const orbitScene = (orbit: camera.Orbit): Layer[] => scene(camera.orbitView(orbit, viewport));

function openGL(): Picture {
  const oblique = (depthScale: number): Layer[] =>
    alone(compose(camera.oblique({ ...window(2), near: -2, far: 2, depthScale })));
  const stack = new camera.MatrixStack();
  const street = Array.from({ length: 6 }, (_, i): Layer => {
    stack.push().rotate([0, 1, 0], (i * Math.PI) / 3);
    const world = stack.translate([0, -0.6, -2]).scale(0.4).matrix;
    stack.pop();
    const above = camera.lookAt({ eye: [1.5, 5, 5], target: [0, -1, 0] });
    return [house, compose(camera.perspective(lens), above, world), i % 2 ? Ink.orange : Ink.blue];
  });
  const offCentre = camera.frustum({ left: -0.14, right: 0.34, bottom: -0.18, top: 0.18, ...depth });
  return {
    perspective: scene(compose(camera.perspective(lens), corner)),
    'frustum, off centre': scene(compose(offCentre, corner)),
    orthographic: scene(compose(camera.orthographic({ ...window(2.2), ...depth }), corner)),
    'oblique: cavalier': oblique(1),
    'oblique: cabinet': oblique(0.5),
    MatrixStack: street,
  };
}

function poses(): Picture {
  const view = camera.lookInDirection({ position: [0, 3, 0], yaw: -Math.PI / 4, pitch: -Math.PI / 6 });
  const rotation = camera.quaternionFromEuler([(2 * Math.PI) / 3, Math.PI / 4, 0], 'yxz');
  const projection = camera.perspective({ ...lens, fovY: 1 });
  const above = camera.lookAt({ eye: [0, 7, 11], target: [0, 0, 0] });
  const turning = [0, 1 / 3, 2 / 3, 1].map((t): Layer => {
    const pose = { position: [8 * t - 4.4, 0, 0], rotation: camera.slerp([0, 0, 0, 1], rotation, t), scale: 0.8 };
    return [
      starship,
      compose(camera.perspective(lens), above, camera.worldMatrix(pose)),
      t % 1 ? Ink.orange : Ink.blue,
    ];
  });
  return {
    'worldMatrix, lookInDirection': [
      [grid(12, 2, (x, z) => [x, -3, z]), compose(projection, view), Ink.faint],
      [starship, compose(projection, view, camera.worldMatrix({ position: [3, -1, -5], rotation })), Ink.blue],
    ],
    slerp: turning,
  };
}

function volumes(): Picture {
  const shape = { halfWidth: 2.4, halfHeight: 1.8, zNear: 2, zFar: -2, skewX: 0.3, skewY: 0.2 };
  const at = (inverseEyeZ: number): Layer[] => alone(compose(camera.viewVolume({ ...shape, inverseEyeZ })));
  return { 'inverseEyeZ 0.2': at(0.2), 'inverseEyeZ 0': at(0), 'inverseEyeZ −0.2': at(-0.2) };
}

const bounds = { min: [-1, -1, -1], max: [1, 1, 1] };

function parallel(): Picture {
  const from = (orientation: Float64Array): Layer[] =>
    alone(camera.orbitView(camera.frameOrbit({ ...bounds, orientation, viewAngle: 0 }), viewport));
  return {
    front: from(camera.sideOrientation({ side: 'front' })),
    right: from(camera.sideOrientation({ side: 'right' })),
    top: from(camera.sideOrientation({ side: 'top' })),
    isometric: from(camera.axonometricOrientation()),
    'dimetric, 1 : 1 : 0.5': from(camera.axonometricOrientation({ ratios: [1, 1, 0.5] })),
    'trimetric, 0.9 : 1 : 0.6': from(camera.axonometricOrientation({ ratios: [0.9, 1, 0.6] })),
  };
}

function vanishing(): Picture {
  const shot = { eye: [2.2, 2.4, 4], target: [0, -0.2, 0], ...lens, fovY: 1.15 };
  const of = (points: 1 | 2 | 3): Layer[] => sceneOf(camera.pointPerspective({ ...shot, points }));
  return { 'one point': of(1), 'two points': of(2), 'three points': of(3) };
}

function screens(): Picture {
  const screen = { halfWidth: 2, halfHeight: 1.5, eye: [1.5, 1.2, 5], separation: 1, ...depth, viewport };
  const eyes = camera.stereoViews({ ...screen, world: camera.worldMatrix({ position: [0, -0.2, -1] }) });
  const both = (views: View[]): Layer[] => views.map((view, i) => [house, view, i ? Ink.orange : Ink.blue]);
  return { 'both eyes': both(eyes), splitScreen: both(camera.splitScreen(eyes)) };
}

function cave(): Picture {
  const floor = [-2, 2, -2, -2, 2, -2, 2, 2];
  const walls = [0, 2, 4].map((at) => {
    const [x, z, nextX, nextZ] = floor.slice(at);
    return { bottomLeft: [x, -1.5, z], bottomRight: [nextX, -1.5, nextZ], topLeft: [x, 1.5, z], viewport };
  });
  const rig = { walls, eye: [0, 0.2, 0.3], ...depth };
  const land = camera.caveViews(rig);
  const homes = [-1, 1].map((side) =>
    camera.caveViews({ ...rig, world: camera.worldMatrix({ position: [2.8 * side, -0.5, -3] }) }),
  );
  const wall = (i: number): Layer[] => [
    [grid(8, 1, (x, z) => [x, -1.5, z]), land[i], Ink.faint],
    [house, homes[0][i], Ink.blue],
    [house, homes[1][i], Ink.orange],
  ];
  return { 'left wall': wall(0), 'front wall': wall(1), 'right wall': wall(2) };
}

function orbiting(): Picture {
  const orientation = camera.turntableOrientation({ azimuth: 0.5, elevation: 0.35 });
  const framed = camera.frameOrbit({ ...bounds, orientation });
  const orbit = { ...framed, sphere: { ...framed.sphere, radius: 5 } };
  const drag = { viewport, from: [100, 75], to: [140, 90] };
  return {
    frameOrbit: orbitScene(orbit),
    fitOrbit: orbitScene(camera.fitOrbit(orbit, { positions: house, viewport })),
    panOrbit: orbitScene(camera.panOrbit(orbit, drag)),
    zoomOrbit: orbitScene(camera.zoomOrbit(orbit, { factor: 1.6, about: [0, -0.8, 1] })),
    spinOrbit: orbitScene(camera.spinOrbit(orbit, { viewport, from: [150, 90], to: [140, 45] })),
    turnOrbit: orbitScene(camera.turnOrbit(orbit, { azimuth: -1, elevation: 0.3 })),
  };
}

function viewPlanes(): Picture {
  const plane = { vrp: [0, 0, 1], vpn: [0, 0, -1], vup: [0, 1, 0], cop: [0, 0, 5], window: window(1.7), ...depth };
  return {
    'cop on the normal': sceneOf(camera.viewPlane(plane)),
    'cop off centre': sceneOf(camera.viewPlane({ ...plane, cop: [3, 2, 5] })),
    turnViewPlane: sceneOf(camera.viewPlane(camera.turnViewPlane(plane, { yaw: 0.5, pitch: -0.3, roll: 0.2 }))),
  };
}

function flight(): Picture {
  const screen = { screenDistance: 24, left: -8, right: 8, top: -6, bottom: 6, near: -8, far: 400 };
  const view = camera.flightAttitude({ roll: 0.2 });
  const runway = [...box([0, -3, 5], [200, 3, 5]), ...box([20, 7, -1], [28, 12, 5])];
  const layers = (projected: View, ink: string = Ink.blue): Layer[] => [
    [grid(120, 20, (x, y) => [x + 100, y, 5]), projected, Ink.faint],
    [runway, projected, ink],
  ];
  const eyes = camera.splitScreen(camera.flightStereoViews({ ...screen, separation: 2.5, view, viewport }));
  return {
    flightProjection: layers(compose(camera.flightProjection(screen), view)),
    'zoom 1.5': layers(compose(camera.flightProjection({ ...screen, zoom: 1.5 }), view)),
    'stereo, split': [...layers(eyes[0]), ...layers(eyes[1], Ink.orange)],
  };
}

function backwards(): Picture {
  const seen = compose(camera.perspective({ ...lens, near: 2, far: 8 }), corner);
  const outside = compose(camera.perspective(lens), camera.lookAt({ eye: [11.5, 4, -4], target: [0.2, -0.7, 0.3] }));
  const ray = camera.pickRay([115, 60], seen);
  if (!ray) throw new Error('a pinhole camera has a ray at every pixel');
  const end = Array.from(ray.origin, (value, i) => value + ray.length * ray.direction[i]);
  const corners = camera.frustumCorners(seen).map(([x, y, z]) => [x, y, z]);
  const flat = compose(camera.orthographic({ left: 0, right: 200, bottom: 150, top: 0, near: -1, far: 1 }));
  return {
    'a pixel': [...alone(seen), [[111, 60, 0, 119, 60, 0, 115, 56, 0, 115, 64, 0], flat, Ink.orange]],
    'frustumCorners, pickRay': [
      [edges(corners), outside, Ink.grey],
      ...alone(outside),
      [path(Array.from(ray.origin), end), outside, Ink.orange],
    ],
  };
}

function lenses(): Picture {
  const through = (bend?: Pick<Lens, 'model' | 'coefficients'>): Layer[] => {
    const view = camera.calibratedView({ ...viewport, fx: 100, fy: 100, cx: 99.5, cy: 74.5, lens: bend });
    return [[grid(1.5, 0.25, (x, y) => [x, y, 1]), view, Ink.blue]];
  };
  return {
    pinhole: through(),
    'Brown-Conrady': through({ model: 'brown-conrady', coefficients: [-0.2, 0.04, 0.01, 0] }),
    fisheye: through({ model: 'fisheye', coefficients: [-0.08, 0, 0, 0] }),
  };
}

/** By the name of their file. */
export const pictures: Record<string, () => Picture> = {
  opengl: openGL,
  poses,
  'view-volume': volumes,
  axonometric: parallel,
  'point-perspective': vanishing,
  stereo: screens,
  cave,
  orbit: orbiting,
  'view-plane': viewPlanes,
  flight,
  backwards,
  lenses,
};
