// Keys are the bits of floats that are not negative, which order as the floats do.
@group(0) @binding(6) var<storage, read_write> keys: array<atomic<u32>>;
@group(0) @binding(7) var<storage, read_write> sources: array<atomic<u32>>;
@group(0) @binding(8) var<storage, read_write> depths: array<u32>;
@group(0) @binding(9) var<storage, read_write> ws: array<u32>;

const EMPTY = 0xffffffffu;
