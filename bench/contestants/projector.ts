import {
  BufferAttribute,
  BufferGeometry,
  Camera,
  DoubleSide,
  LineSegments,
  Matrix4,
  Mesh,
  MeshBasicMaterial,
  Scene,
  Vector4,
} from 'three';
import { Projector, type RenderableVertex } from 'three/addons/renderers/Projector.js';
import type { Soup } from '../scenes.js';
import type { Contestant, Runner } from '../types.js';
import { RELATIVE } from '../validate.js';
import { forEachSource, type Source } from '../validate-clipping.js';

type Element = Partial<Record<'v1' | 'v2' | 'v3', RenderableVertex>>;

/** The vertices that `Projector` should keep: it cuts in depth only, and drops triangles that are wholly to one side. */
function outline({ clip, plane, distances, outside }: Source): Vector4[] {
  const corners = Array.from(distances, (_, k) => new Vector4().fromArray(clip, 4 * k));
  if (plane < 4) return outside === 3 ? [] : corners;
  const kept = corners.filter((_, k) => distances[k] >= 0);
  for (let a = 0; a < corners.length; a++) {
    for (let b = 0; b < a; b++) {
      const t = distances[a] / (distances[a] - distances[b]);
      if (t > 0 && t < 1) kept.push(corners[a].clone().lerp(corners[b], t));
    }
  }
  return kept;
}

/** Throws unless each primitive's pieces use all of its outline and nothing else, then spoils them. */
function checkElements(soup: Soup, elements: Element[]): undefined {
  const same = ({ x, y, z, w }: Vector4, ndc: Vector4): boolean =>
    Math.hypot(x / w - ndc.x, y / w - ndc.y, (2 * z) / w - 1 - ndc.z) <= RELATIVE;
  let next = 0;
  forEachSource(soup, (i, source) => {
    const expected = outline(source);
    const pieces = elements.slice(next, next + Math.max(0, expected.length - soup.corners + 1));
    next += pieces.length;
    const given = pieces.flatMap(({ v1, v2, v3 }) => [v1, v2, v3].flatMap((v) => v?.positionScreen ?? []));
    const complete = expected.every((clip) => given.some((ndc) => same(clip, ndc)));
    if (!complete || !given.every((ndc) => expected.some((clip) => same(clip, ndc)))) {
      throw new Error(`primitive ${i} has the wrong vertices`);
    }
    for (const ndc of given) ndc.setScalar(Number.NaN);
  });
  if (next !== elements.length) throw new Error(`the result has ${elements.length} primitives; expected ${next}`);
}

export function projector(soup: Soup, name: string): Contestant {
  const start = (): Runner<Element[]> => {
    const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(soup.positions, 3));
    const material = new MeshBasicMaterial({ side: DoubleSide });
    const object = soup.corners === 2 ? new LineSegments(geometry, material) : new Mesh(geometry, material);
    object.frustumCulled = false;
    const scene = new Scene().add(object);
    const camera = new Camera();
    // It takes depth from -1 to 1.
    const depth = new Matrix4().makeScale(1, 1, 2).setPosition(0, 0, -1);
    camera.projectionMatrix.fromArray(soup.view.matrix).premultiply(depth);
    const peer = new Projector();
    return {
      run: () => peer.projectScene(scene, camera, false, false).elements,
      check: (elements) => checkElements(soup, elements),
    };
  };
  return { name, points: soup.count, start };
}
