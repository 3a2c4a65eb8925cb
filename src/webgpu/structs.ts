// The structs that the host fills and kernels read. Each list gives both the offsets and the WGSL.
import { VIEW_FIELDS, VIEW_WORDS } from '../core/layout.js';

/** Elements in a tile: the unit of the scan, and of one invocation's or one workgroup's work. */
export const TILE = 1024;

/** The words of a span that follow its view. */
export const SPAN_FIELDS = ['firstTile', 'count', 'vertex', 'source', 'row'] as const;
export const SPAN_WORDS: number = VIEW_WORDS + 8;

export const PARAM_FIELDS = [
  // Changes with each submission, and is read back with its results.
  'stamp',
  'tiles',
  'spans',
  'corners',
  // The rows that the output holds.
  'firstRow',
  'capacity',
  // Strided input, in words.
  'stride',
  'offset',
  'vertices',
  'mostVertices',
  'firstIndex',
  // Its vertices or indices, and its instances. Like `vertices`, each may be copied from the device, so it has a bound.
  'length',
  'mostLength',
  'copies',
  'mostCopies',
  // The elements in the view's range, whether or not they fit.
  'covered',
  // Instances, in columns of four words.
  'instanceStride',
  'instanceOffset',
  // Depth images.
  'width',
  'height',
  'pointSize',
  'keyIsDepth',
  'firstSource',
  // The bits of the depths that the keys 0 and 1 stand for.
  'lowDepth',
  'highDepth',
] as const;

export type Params = Partial<Record<(typeof PARAM_FIELDS)[number], number>>;

/** The arguments of `drawIndirect`, then the rows that the whole result needs. */
export const DRAW_FIELDS = ['vertices', 'instances', 'firstVertex', 'firstInstance', 'needed'] as const;

/** What `cull` tests instances with: the eye, the geometry's box, the number of planes, and the planes about the eye. */
export const HULL_WORD = { origin: 0, centre: 4, extent: 8, count: 12, planes: 16 } as const;
const HULL_PLANES = 16;
export const HULL_WORDS: number = HULL_WORD.planes + 4 * HULL_PLANES;

/** Of a `Piece`: a clipped triangle, ready for scan conversion. */
export const PIECE_BYTES = 64;

export function structsSource(): string {
  const words = (names: readonly string[]): string => names.map((name) => `${name}: u32`).join(', ');
  const view = Object.entries(VIEW_FIELDS).map(([name, type]) => `${name}: ${type}`);
  // An array of vec3 would have a stride of 16 bytes.
  return `struct Packed { x: u32, y: u32, z: u32 }
struct View { ${view.join(', ')} }
struct Span { view: View, ${words(SPAN_FIELDS)} }
struct Params { ${words(PARAM_FIELDS)} }
struct Hull { origin: vec4f, centre: vec4f, extent: vec4f, count: u32, planes: array<vec4f, ${HULL_PLANES}> }
struct Piece { xs: vec3i, source: u32, ys: vec3i, keys: vec3f, inverses: vec3f }
struct Draw { ${words(DRAW_FIELDS)} }`;
}
