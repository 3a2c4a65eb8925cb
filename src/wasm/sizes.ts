/** Vertices in a tile. Its input and output stay in the second-level cache between the kernel and the copies. */
export const TILE = 4096;

/** Triangles that a tile's output holds. A tile that yields more is taken up again where it stopped. */
export const OUTPUT_TRIANGLES = 2048;
