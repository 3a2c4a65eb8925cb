// Both renderers fill an image with each pixel's vertex, distance and colour, and then shade that image.
import type { View } from 'clipspace';
import type { Size } from '../ui/dom.js';

export interface Eye {
  /** Its viewport is in whole pixels of the frame, and as high as it. */
  view: View;
  /** Which of red, green and blue it draws, as 0 or 1. An eye that draws only some sees in grey. */
  channels: number[];
}

export interface Frame extends Size {
  eyes: Eye[];
  /** A colour for each vertex. Without it, colour goes by distance, over `ramp`. */
  colors: Uint32Array | undefined;
  /** Distances, as everywhere in a frame, are from the near plane. */
  ramp: [low: number, high: number];
  pointSize: number;
  /** Draws one point in this many. Only points on WebGPU may have more than 1. */
  thinning: number;
  /** The most points to draw. Only points on the CPU may have one. */
  budget: number | undefined;
  /** How much a pixel darkens for each unit by which its neighbours stand before it. */
  relief: number;
  /** Towards the light, in the world. */
  light: number[];
  /** Red, green and blue from 0 to 255, at the top and at the bottom. */
  backdrop: number[][];
}

export interface Drawn {
  /** Points or triangles, for the last eye. A frame with a budget does not count them. */
  visible: number | undefined;
  /** What the library was asked to do, and the milliseconds that this page waited for it. */
  call: [name: string, ms: number];
}

/** Draws one model. */
export interface Renderer {
  readonly canvas: HTMLCanvasElement;
  draw(frame: Frame): Promise<Drawn>;
  /** The last eye's vertices in a rectangle of the last frame, row by row. */
  read(left: number, top: number, width: number, height: number): Promise<Uint32Array>;
  destroy(): void;
}

/** The vertex of a pixel that shows none. */
export const EMPTY = 0xffffffff;

/** Clip z is 0 on the near plane and linear in every projection. This turns it into a distance. */
export function distancePerZ({ matrix }: View): number {
  return 1 / Math.hypot(matrix[2], matrix[6], matrix[10]);
}
