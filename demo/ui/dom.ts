type Tags = HTMLElementTagNameMap;

/** Strings become text nodes, so that nothing a file holds is ever parsed as markup. */
export function h<Tag extends keyof Tags>(
  tag: Tag,
  properties: Partial<Tags[Tag]> = {},
  ...children: (Node | string)[]
): Tags[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function context2d(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  // This keeps the canvas on the CPU, where the pixels are made, and where thousands of small paths are quickest.
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('The browser gave no 2D canvas.');
  return context;
}

export interface Size {
  width: number;
  height: number;
}

/** Setting a canvas's size clears it, even if the size stays the same. */
export function resize(canvas: HTMLCanvasElement, { width, height }: Size): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

export function pixelRatio(): number {
  return Math.min(devicePixelRatio, 2);
}
