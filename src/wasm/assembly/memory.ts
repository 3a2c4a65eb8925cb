// The module's fixed memory. Kernels work four vertices at a time, so each area has room past its last row.
// Names in capitals that no file declares come from the host's own tables, by way of the compiler's flags.

/** The constants of the current view. */
export const VIEW: usize = memory.data(VIEW_BYTES, 16);
/** What is still to be subtracted from the current tile's vertices. */
export const ORIGIN: usize = memory.data(16, 16);
/** Packed x, y, z. */
export const INPUT: usize = memory.data(12 * (TILE + 8), 16);

/** Each vertex in clip space, and its w − z. */
export const CLIP: usize = memory.data(16 * (TILE + 8), 16);
export const FAR: usize = memory.data(4 * (TILE + 8), 16);

export const ROWS: usize = memory.data(16 * (TILE + 8) + 48 * OUTPUT_TRIANGLES, 16);
export const OUTCODES: usize = memory.data(2 * (TILE + 8), 16);
export const SOURCES: usize = memory.data(4 * (TILE + 8), 16);
export const WEIGHTS: usize = memory.data(16 * (TILE + 8) + 36 * OUTPUT_TRIANGLES, 16);

/** Memory for a page of an upload, or for an image. Traps when there is none. */
export function allocate(bytes: usize): usize {
  return heap.alloc(bytes + 64);
}

export function release(at: usize): void {
  heap.free(at);
}
