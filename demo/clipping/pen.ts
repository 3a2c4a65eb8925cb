import type { Primitives } from 'clipspace';

type Context = CanvasRenderingContext2D;

function trace(context: Context, screen: Float32Array, first: number, corners: number): void {
  context.moveTo(screen[4 * first], screen[4 * first + 1]);
  for (let row = first + 1; row < first + corners; row++) context.lineTo(screen[4 * row], screen[4 * row + 1]);
}

export function strokeLines(
  context: Context,
  { count, screen }: Primitives,
  color: string,
  width: number,
  dash: number[] = [],
): void {
  context.beginPath();
  for (let i = 0; i < count; i++) trace(context, screen, 2 * i, 2);
  Object.assign(context, { strokeStyle: color, lineWidth: width });
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

/** Paints from back to front. An outline of a triangle's own colour closes the seams that smoothing leaves. */
export function fillTriangles(
  context: Context,
  { count, screen }: Primitives,
  colorOf: (row: number) => string,
  seams = true,
): void {
  const distance = (i: number): number => screen[12 * i + 3] + screen[12 * i + 7] + screen[12 * i + 11];
  Object.assign(context, { lineWidth: 0.7, lineJoin: 'round' });
  for (const i of Array.from({ length: count }, (_, i) => i).sort((a, b) => distance(b) - distance(a))) {
    context.beginPath();
    trace(context, screen, 3 * i, 3);
    context.closePath();
    context.fillStyle = context.strokeStyle = colorOf(i);
    context.fill();
    if (seams) context.stroke();
  }
}

export function dot(context: Context, x: number, y: number, radius: number, color: string): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = color;
  context.fill();
}

/** A head at the end of each segment, and a dot at its start. */
export function tipArrows(context: Context, { count, screen }: Primitives, color: string): void {
  for (let at = 0; at < 8 * count; at += 8) {
    const [fromX, fromY, , , x, y] = screen.subarray(at, at + 8);
    const angle = Math.atan2(y - fromY, x - fromX);
    dot(context, fromX, fromY, 3, color);
    context.beginPath();
    context.moveTo(x + 3 * Math.cos(angle), y + 3 * Math.sin(angle));
    for (const turn of [-0.55, 0.55]) context.lineTo(x - 9 * Math.cos(angle + turn), y - 9 * Math.sin(angle + turn));
    context.fill();
  }
}

/** Text on a halo, which keeps it legible over anything. */
export function label(context: Context, text: string, x: number, y: number, color: string, halo: string): void {
  Object.assign(context, { font: '600 12px system-ui, sans-serif', textAlign: 'center', textBaseline: 'middle' });
  Object.assign(context, { fillStyle: color, strokeStyle: halo, lineWidth: 4, lineJoin: 'round' });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}
