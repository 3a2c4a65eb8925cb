/**
 * Every buffer that a kernel can import from `bindings`. A kernel is given those that it uses, numbered in
 * order, so this one table yields its WGSL declarations, its layout and its bind groups.
 */
export const BINDINGS = {
  params: { buffer: 'params', access: 'uniform', type: 'Params' },
  spans: { buffer: 'spans', access: 'read', type: 'array<Span>' },
  packedVertices: { buffer: 'vertices', access: 'read', type: 'array<Packed>' },
  vertexWords: { buffer: 'vertices', access: 'read', type: 'array<u32>' },
  indices: { buffer: 'indices', access: 'read', type: 'array<u32>' },
  instanceColumns: { buffer: 'instances', access: 'read', type: 'array<vec4u>' },
  callerOrder: { buffer: 'order', access: 'read', type: 'array<u32>' },
  regions: { buffer: 'regions', access: 'read', type: 'array<vec4u>' },
  hull: { buffer: 'hull', access: 'uniform', type: 'Hull' },
  movingSpan: { buffer: 'spans', access: 'read_write', type: 'Span' },
  scratch: { buffer: 'scratch', access: 'read_write', type: 'array<u32>' },
  pieces: { buffer: 'pieces', access: 'read_write', type: 'array<Piece>' },
  queue: { buffer: 'queue', access: 'read_write', type: 'array<atomic<u32>>' },
  grid: { buffer: 'grid', access: 'read_write', type: 'vec3u' },
  draw: { buffer: 'draw', access: 'read_write', type: 'Draw' },
  // Outputs go by the names of the operation's columns. Bits stand in for floats where NaN or infinity is written.
  positions: { buffer: 'positions', access: 'read_write', type: 'array<vec4u>' },
  outcodes: { buffer: 'outcodes', access: 'read_write', type: 'array<u32>' },
  screen: { buffer: 'screen', access: 'read_write', type: 'array<vec4f>' },
  sources: { buffer: 'sources', access: 'read_write', type: 'array<u32>' },
  weights: { buffer: 'weights', access: 'read_write', type: 'array<f32>' },
  matrices: { buffer: 'matrices', access: 'read_write', type: 'array<vec4u>' },
  pixelKeys: { buffer: 'keys', access: 'read_write', type: 'array<atomic<u32>>' },
  pixelSources: { buffer: 'sources', access: 'read_write', type: 'array<atomic<u32>>' },
  pixelDepths: { buffer: 'depth', access: 'read_write', type: 'array<u32>' },
  pixelWs: { buffer: 'w', access: 'read_write', type: 'array<u32>' },
} as const;

export type BindingName = keyof typeof BINDINGS;

const ACCESS = {
  uniform: { space: 'uniform', type: 'uniform' },
  read: { space: 'storage, read', type: 'read-only-storage' },
  read_write: { space: 'storage, read_write', type: 'storage' },
} as const;

const COMPUTE_STAGE = 4;

export function declareBindings(names: readonly BindingName[]): string {
  const declare = (name: BindingName, binding: number): string =>
    `@group(0) @binding(${binding}) var<${ACCESS[BINDINGS[name].access].space}> ${name}: ${BINDINGS[name].type};\n`;
  return names.map(declare).join('');
}

export function layoutEntries(names: readonly BindingName[]): GPUBindGroupLayoutEntry[] {
  return names.map((name, binding) => ({
    binding,
    visibility: COMPUTE_STAGE,
    buffer: { type: ACCESS[BINDINGS[name].access].type },
  }));
}
