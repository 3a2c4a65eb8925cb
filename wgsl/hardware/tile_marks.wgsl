// The marks of the open tile, which its workgroup gathers before it stores them.

import package::shared::marks::{TILE_WORDS};

var<workgroup> tileMarks: array<atomic<u32>, TILE_WORDS>;
