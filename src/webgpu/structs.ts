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
  'firstIndex',
  // Depth images.
  'width',
  'height',
  'pointSize',
  'keyIsDepth',
  'firstSource',
] as const;

export type Params = Partial<Record<(typeof PARAM_FIELDS)[number], number>>;

/** The arguments of `drawIndirect`, then the rows that the whole result needs. */
export const DRAW_FIELDS = ['vertices', 'instances', 'firstVertex', 'firstInstance', 'needed'] as const;

export function structsSource(): string {
  const words = (names: readonly string[]): string => names.map((name) => `${name}: u32`).join(', ');
  const view = Object.entries(VIEW_FIELDS).map(([name, type]) => `${name}: ${type}`);
  // An array of vec3 would have a stride of 16 bytes.
  return `struct Packed { x: u32, y: u32, z: u32 }
struct View { ${view.join(', ')} }
struct Span { view: View, ${words(SPAN_FIELDS)} }
struct Params { ${words(PARAM_FIELDS)} }
struct Draw { ${words(DRAW_FIELDS)} }`;
}
