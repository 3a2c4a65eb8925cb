import { type Engine, interpolate, type View } from 'clipspace';
import { facing } from '../render/facing.js';
import { isDark } from '../ui/theme.js';
import { knot, wiresOf } from './knot.js';
import { dot, fillTriangles, label, strokeLines, tipArrows } from './pen.js';
import { EYE_DISTANCE, EYE_PICTURE, outlineOf, PLANE_NAMES, type RigSettings, rigViews } from './rig.js';

export interface Settings extends RigSettings {
  /** 0 for the left eye, 1 for the right. */
  eye: number;
  /** Degrees by which the mesh is turned. */
  turn: number;
}

export interface Counts {
  triangles: number;
  whole: number;
  cut: number;
  pieces: number;
}

const INKS = {
  light: {
    line: '#1e293b',
    faint: '#64748b',
    ghost: '#47556930',
    wall: '#2563eb0d',
    normal: '#be185d',
    halo: '#eef2f8',
  },
  dark: {
    line: '#e2e8f0',
    faint: '#8492a8',
    ghost: '#94a3b830',
    wall: '#93c5fd0d',
    normal: '#f9a8d4',
    halo: '#141b2a',
  },
};
const [WHOLE, CUT] = [
  [72, 140, 255],
  [255, 170, 40],
];
const LIGHT = [0.36, 0.8, 0.48];

/**
 * Clips the mesh to one eye's frustum and carries the pieces back to the world. Then `observer` sees them, and
 * everything else, through the same engine. Gives a function that paints it all at once.
 */
export async function prepareDrawing(
  engine: Engine,
  settings: Settings,
  observer: View,
): Promise<{ counts: Counts; paint(outside: CanvasRenderingContext2D, inside: CanvasRenderingContext2D): void }> {
  const mesh = knot((settings.turn * Math.PI) / 180);
  const views = rigViews(settings);
  const eyes = [-0.5, 0.5].map((side) => [side * settings.separation, 0, EYE_DISTANCE]);
  const [own, other] = [settings.eye, 1 - settings.eye].map((eye) => outlineOf(views[eye], eyes[eye]));

  const kept = await engine.clipTriangles(mesh, views[settings.eye]);
  const world = interpolate(kept, mesh.positions, { size: 3, indices: mesh.indices });
  const [pieces, walls, eyeSpots, ...lines] = await Promise.all([
    engine.clipTriangles(world, observer),
    engine.clipTriangles(own.walls, observer),
    engine.project(Float64Array.from(eyes.flat()), observer),
    ...[wiresOf(mesh), other.edges, own.rays, own.edges, own.normals].map((each) => engine.clipLines(each, observer)),
  ]);
  const [ghost, otherEdges, rays, edges, normals] = lines;

  // A vertex that a cut made is a blend of two or three.
  const cut = new Set(
    kept.sources.filter((_, i) => kept.weights.subarray(9 * i, 9 * i + 9).some((w) => w > 0 && w < 1)),
  );
  const colors = Array.from(kept.sources, (source) => {
    const [a, b, c] = mesh.indices.subarray(3 * source, 3 * source + 3);
    const lit = 0.68 + 0.32 * facing(mesh.positions, a, b, c, LIGHT);
    return `rgb(${(cut.has(source) ? CUT : WHOLE).map((channel) => Math.round(lit * channel))})`;
  });
  const whole = new Set(kept.sources).size - cut.size;

  return {
    counts: { triangles: mesh.indices.length / 3, whole, cut: cut.size, pieces: kept.count - whole },
    paint(outside, inside) {
      const ink = INKS[isDark() ? 'dark' : 'light'];
      fillTriangles(outside, walls, () => ink.wall, false);
      strokeLines(outside, ghost, ink.ghost, 0.8);
      strokeLines(outside, otherEdges, ink.faint, 1, [2, 4]);
      fillTriangles(outside, pieces, (row) => colors[pieces.sources[row]]);
      strokeLines(outside, rays, ink.faint, 1);
      strokeLines(outside, edges, ink.line, 1.5);
      strokeLines(outside, normals, ink.normal, 2);
      tipArrows(outside, normals, ink.normal);
      normals.sources.forEach((plane, i) => {
        const [x, y, , , , tipY] = normals.screen.subarray(8 * i, 8 * i + 8);
        label(outside, PLANE_NAMES[plane], x, y + (tipY < y ? 14 : -14), ink.normal, ink.halo);
      });
      eyeSpots.sources.forEach((eye, i) => {
        const [x, y] = eyeSpots.screen.subarray(4 * i, 4 * i + 2);
        const color = eye === settings.eye ? ink.line : ink.faint;
        dot(outside, x, y, 5, color);
        label(outside, eye ? 'right eye' : 'left eye', x, y + (eye ? 17 : -19), color, ink.halo);
      });
      inside.clearRect(0, 0, EYE_PICTURE.width, EYE_PICTURE.height);
      fillTriangles(inside, kept, (row) => colors[row]);
    },
  };
}
