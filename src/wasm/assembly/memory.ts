// The module's fixed memory. Kernels work four vertices at a time, so each area has room past its last row.
// Names in capitals that no file declares come from the host's own tables, by way of the compiler's flags.

/** The slots of tasks: one whose rows are taken from the areas below, and those that keep theirs. */
export const SLOTS: usize = memory.data((SLOT_COUNT + 1) * SLOT_END, 64);

/** The head of the open task, which ends with its view. */
export const TASK: usize = memory.data(SLOT_VIEW + VIEW_BYTES, 64);
export const VIEW: usize = TASK + SLOT_VIEW;
/** What is still to be subtracted from the current tile's vertices. */
export const ORIGIN: usize = memory.data(16, 64);
/** Packed x, y, z. */
export const INPUT: usize = memory.data(12 * (TILE + 8), 64);

/** Each vertex in clip space, and its w − z. */
export const CLIP: usize = memory.data(16 * (TILE + 8), 64);
export const FAR: usize = memory.data(4 * (TILE + 8), 64);

export const ROWS: usize = memory.data(16 * (TILE + 8) + 48 * OUTPUT_TRIANGLES, 64);
export const OUTCODES: usize = memory.data(2 * (TILE + 8), 64);
export const SOURCES: usize = memory.data(4 * (TILE + 8), 64);
export const WEIGHTS: usize = memory.data(16 * (TILE + 8) + 36 * OUTPUT_TRIANGLES, 64);

/** Memory for a page of an upload, or for an image. Traps when there is none. */
export function allocate(bytes: usize): usize {
  return heap.alloc(bytes + 64);
}

export function release(at: usize): void {
  heap.free(at);
}
