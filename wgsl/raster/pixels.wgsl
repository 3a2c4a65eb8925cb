// A z-buffer by atomics, after Schütz, Kerbl and Wimmer, "Rendering Point Clouds with Compute Shaders and Vertex Order
// Optimization" (2021). There are no 64-bit atomics, so a pixel is won in three dispatches: the greatest key takes it,
// the lowest source with that key claims it, and that source writes its depth. Each reads before it writes, since most
// contests are lost. Keys are the bits of floats that are not negative, which order as the floats do.

import bindings::{pixelDepths, pixelKeys, pixelSources, pixelWs, scratch};
import constants::{EMPTY, LANES};

// SwiftShader takes one global lock for each atomicMax and atomicMin, and none for an exchange. So in the software
// shape, whoever displaces a better value puts it back. The value in hand improves at each step, which ends the loop.
const BY_EXCHANGE = LANES == 1u;

// Tells whether the key is still in the running.
fn takePixel(pixel: u32, key: u32) -> bool {
  let held = atomicLoad(&pixelKeys[pixel]);
  if key > held {
    if BY_EXCHANGE {
      var best = key;
      loop {
        let displaced = atomicExchange(&pixelKeys[pixel], best);
        let done = displaced <= best;
        best = displaced;
        continuing { break if done; }
      }
    } else {
      atomicMax(&pixelKeys[pixel], key);
    }
    // The winner of an earlier batch is unseated.
    atomicStore(&pixelSources[pixel], EMPTY);
  }
  return key >= held;
}

// How a claim went: it made none, it was the pixel's first, or it met another.
const OUTBID = 0u;
const FIRST = 1u;
const CONTESTED = 2u;

fn claimPixel(pixel: u32, key: u32, source: u32) -> u32 {
  var claim = OUTBID;
  if key == atomicLoad(&pixelKeys[pixel]) && source < atomicLoad(&pixelSources[pixel]) {
    var displaced: u32;
    if BY_EXCHANGE {
      displaced = atomicExchange(&pixelSources[pixel], source);
      var better = displaced;
      for (var best = source; better < best; better = atomicExchange(&pixelSources[pixel], best)) { best = better; }
    } else {
      displaced = atomicMin(&pixelSources[pixel], source);
    }
    claim = select(CONTESTED, FIRST, displaced == EMPTY);
  }
  return claim;
}

fn fillPixel(pixel: u32, source: u32, depth: u32, w: u32) {
  if source == atomicLoad(&pixelSources[pixel]) {
    pixelDepths[pixel] = depth;
    pixelWs[pixel] = w;
  }
}

// Asked ahead of a loop, for the reason that openTile gives.
fn hasPixels() -> bool {
  return min(arrayLength(&pixelKeys), min(arrayLength(&pixelSources), arrayLength(&scratch))) != 0u;
}
